// Lines that are easy to take wrongly, and crashes amid other traffic.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CrashAnnotator } from '../../src/features/crash/crash-annotator';
import { state } from '../support/fake-vscode';
import { connect, scratchFolder } from '../support/session';
import { until } from '../support/until.mjs';
import { build, CODE, DATA, rowFor } from '../kernel/features/crash/firmware';
import { call, say } from '../kernel/features/scripting';
import { windowWithBoard } from '../kernel/workbench/window';

const BACKTRACE = `Backtrace: ${CODE}:${DATA}`;

async function board(folder: string, profile = {}) {
  const opened = await connect(profile);
  const remarks = new CrashAnnotator(opened.session, [join(folder, 'app.elf')], folder);
  opened.session.atEnd(() => remarks.close());
  /** What the pane shows after these lines. */
  async function rowsFor(...lines: string[]) {
    await opened.far.send(['the start', ...lines, 'the end', ''].join('\r\n'));
    await opened.shows('the end');
    const shown = opened.screen().split('\n');
    return shown.slice(shown.indexOf('the start') + 1, shown.indexOf('the end')).filter((row) => !lines.includes(row));
  }
  return { ...opened, rowsFor };
}

function project(): string {
  const folder = scratchFolder();
  build(folder, 'app.elf');
  return folder;
}

function compiled(files: Record<string, string>, command: string) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const run = (line: string) => execFileSync('sh', ['-c', line], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  run(`${command} -o app.elf`);
  const addressOf = (symbol: RegExp, offset = 0) => {
    const line = run('nm app.elf')
      .split('\n')
      .find((one) => symbol.test(one))!;
    return `0x${(Number.parseInt(line, 16) + offset).toString(16).padStart(8, '0')}`;
  };
  return { folder, run, addressOf };
}

const ARM = 'arm-none-eabi-gcc -mcpu=cortex-m4 -g -nostdlib';
/** As on an nRF52: 160 KiB of code from 0 on. */
const linkedAtZero = () =>
  compiled(
    { 'main.c': 'void start(void) { __asm(".rept 80000\\n nop\\n .endr"); }\n' },
    `${ARM} -Wl,-e,start,-Ttext=0 main.c`,
  );

test('a missing file is told of under a Rust backtrace', async () => {
  const { rowsFor } = await board(scratchFolder());
  const rows = await rowsFor('panicked at src/main.rs:68:5:', 'oh no', 'Backtrace:', '0x42010170', '0x42010a3c');
  expect(rows.join('')).toContain('There is no ELF file');
});

test('a stream of data stays quiet while the firmware has not been built here', async () => {
  const path = join(scratchFolder(), 'log');
  const { far, shows, session } = await board(scratchFolder(), { log: { path, format: 'text', timestamps: 'none' } });
  await far.send(`${'can 18fef100 a1b2c3d4 e5f60718\r\n'.repeat(3000)}the end\r\n`);
  await shows('the end');
  await session.close();
  expect(readFileSync(path, 'utf8').match(/^ {2}\[.*/gm)).toBeNull();
});

test('a crash is decoded after a dump of data that holds no code address', async () => {
  const { far, shows, screen } = await board(project());
  await far.send(`${`${DATA} ${DATA} ${DATA} ${DATA}\r\n`.repeat(1100)}${BACKTRACE}\r\nthe end\r\n`);
  await shows('the end');
  expect(screen().slice(-150)).toContain(rowFor());
});

test('with ocrnl, a text log has the rows under their line', async () => {
  const path = join(scratchFolder(), 'log');
  const { far, session, shows } = await board(project(), { log: { path, format: 'text', timestamps: 'none' } });
  await session.by('person').setAttributes('pane', { opost: true, ocrnl: true });
  await far.send(`first\r\n${BACKTRACE}\r\nnext\r\n`);
  await shows('next');
  await session.close();
  expect(readFileSync(path, 'utf8')).toContain(`${BACKTRACE}\n${rowFor()}\nnext`);
});

test('what is echoed while rows are awaited is not drawn over', async () => {
  const { far, session, shows, screen } = await board(project());
  await session.by('person').setAttributes('pane', { echo: true });
  session.reading.onItem(({ kind }) => kind === 'annotation' && session.pane.input('reboot'));
  await far.send(`${BACKTRACE}\r\n`);
  await shows(rowFor());
  expect(screen()).toContain('reboot');
});

test("Zephyr's r12/ip is a scratch register, so a small number in it stays quiet", async () => {
  const { rowsFor } = await board(linkedAtZero().folder);
  expect(await rowsFor('E: r3/a4:  0x79001800 r12/ip:  0x00000800 r14/lr:  0x0001098d')).toEqual([
    '  0x0001098d start at main.c:1',
  ]);
});

test.each(['accel 0.00012345 -0.00023456 0.00011111', '00012345,00012350,00012355'])(
  'the decimal numbers of %s stay quiet',
  async (line) => {
    const { rowsFor } = await board(linkedAtZero().folder);
    expect(await rowsFor(line)).toEqual([]);
  },
);

test('a label in assembly that has no .type gets the frame that addr2line gives', async () => {
  const { folder, run, addressOf } = compiled(
    { 'crt0.S': '.global _start\n_start:\n nop\ntrap_entry:\n nop\n j trap_entry\n' },
    'riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 -g -nostdlib -Wl,-Ttext=0x42000000 crt0.S',
  );
  const pc = addressOf(/trap_entry/);
  expect(run(`riscv64-unknown-elf-addr2line -f -e app.elf ${pc}`)).toMatch(/trap_entry\n.*crt0.S:5/);
  expect(await (await board(folder)).rowsFor(`mepc: ${pc}`)).toEqual([expect.stringContaining('crt0.S:5')]);
});

test('a function with long template arguments keeps its own name', async () => {
  const source = `#include <map>\n#include <string>
template <class A, class B> int publish(A &a, B &b) { return a.size() + b.size(); }
int main() { std::map<std::string, std::string> m; return publish(m, m); }\n`;
  const { folder, addressOf } = compiled({ 'main.cpp': source }, 'g++ -g -no-pie main.cpp');
  const rows = await (await board(folder)).rowsFor(`pc ${addressOf(/_Z7publish/)}`);
  expect(rows.join('')).toContain('publish');
});

test('a code address after much data in its line is decoded', async () => {
  const { far, shows, screen } = await board(project());
  await far.send(`${`${DATA} `.repeat(128)}${CODE}\r\nthe end\r\n`);
  await shows('the end');
  expect(screen().slice(-200)).toMatch(/app_main/);
});

test('a crash is decoded after samples that lie beyond the code of an image linked at 0', async () => {
  const { far, shows, screen, rowsFor } = await board(linkedAtZero().folder);
  expect(await rowsFor('pc 0x00012344')).toHaveLength(1);
  await far.send(`${'adc 00a1b2c3\r\n'.repeat(10_000)}lr 0x00012346 pc 0x00012348\r\nrebooting\r\n`);
  await shows('rebooting');
  expect(screen().slice(-150)).toContain('0x00012348 start');
});

test('a build is offered at a later crash, if there was none at the first', async () => {
  const folder = scratchFolder();
  const window = await windowWithBoard({}, { folder });
  await say(window, `${BACKTRACE}\r\n`);
  await call('read');
  build(folder, 'build/app.elf');
  await until('the offer', () => say(window, `${BACKTRACE}\r\n`).then(() => state.messages.length > 0));
  expect(state.messages).toEqual([expect.stringContaining('build/app.elf')]);
});
