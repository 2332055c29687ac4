import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';

export interface TextEdit {
  readonly offset: number;
  readonly length: number;
  readonly text: string;
}

/**
 * The one edit that sets a value in a settings file, and leaves every other character as it is.
 * jsonc-parser's own `modify` would reformat the neighbouring lines, and move their comments.
 */
export function editToSet(source: string, path: readonly string[], value: unknown, fileName: string): TextEdit {
  const errors: ParseError[] = [];
  const root = parseTree(source, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (error) {
    const line = source.slice(0, error.offset).split('\n').length;
    throw new Error(
      `${fileName} has a syntax error on line ${line} (${printParseErrorCode(error.error)}). Mend it, then try again.`,
    );
  }
  const newline = source.includes('\r\n') ? '\r\n' : '\n';
  const unit = /^[ \t]+(?=")/m.exec(source)?.[0] ?? '  ';
  const breakAt = (depth: number) => newline + unit.repeat(depth);
  const print = (depth: number, keys: readonly string[]) =>
    JSON.stringify(
      keys.reduceRight((inner, key) => ({ [key]: inner }), value),
      undefined,
      unit,
    ).replaceAll('\n', breakAt(depth));

  if (!root)
    return {
      offset: source.length,
      length: 0,
      text: (/(^|\n)$/.test(source) ? '' : newline) + print(0, path) + newline,
    };

  let node: Node = root;
  for (const [depth, key] of path.entries()) {
    if (node.type !== 'object')
      throw new Error(`In ${fileName}, "${path[depth - 1] ?? 'the whole file'}" is not an object in braces.`);
    const properties = node.children ?? [];
    // Of two equal keys, the last counts.
    const child = properties.findLast((property) => property.children?.[0]?.value === key)?.children?.[1];
    if (!child) {
      // As the first property, where no comma has to be added to someone else's line.
      const isBare = !source.slice(node.offset, node.offset + node.length).includes('\n');
      const tail = properties.length > 0 ? ',' : isBare ? breakAt(depth) : '';
      const comment = /^[ \t]*\/\/[^\r\n]*/.exec(source.slice(node.offset + 1))?.[0] ?? '';
      const text = `${breakAt(depth + 1)}${JSON.stringify(key)}: ${print(depth + 1, path.slice(depth + 1))}${tail}`;
      return { offset: node.offset + 1 + comment.length, length: 0, text };
    }
    node = child;
  }
  return { offset: node.offset, length: node.length, text: print(path.length, []) };
}
