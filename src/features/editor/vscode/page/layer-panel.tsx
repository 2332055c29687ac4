import { useRef } from 'preact/hooks';
import { LAYERS, type Layer } from '../../../../termios';
import { FieldList } from './field-list';
import type { Part } from './model';
import { WordsBox } from './words-box';

const LAYER_TITLES: Record<Layer, string> = { port: 'Port', pane: 'Pane' };
const LAYER_MEANINGS: Record<Layer, string> = {
  port: "The operating system's settings for the line, read back from the driver.",
  pane: 'How this terminal treats what you type and what it shows. The port is not touched.',
};

export interface Browsing {
  readonly layer: Layer;
  readonly search: string;
  readonly showsWords: boolean;
}

interface Props extends Part {
  readonly browsing: Browsing;
  readonly browse: (change: Partial<Browsing>) => void;
}

/** Every field of one layer. */
export function LayerPanel({ model, browsing: { layer, search, showsWords }, browse: change }: Props) {
  const termios = model.shown(layer);
  const top = useRef<HTMLDivElement>(null);
  // The bar stays in view while the list scrolls, and what it brings up is at the list's top.
  const browse: Props['browse'] = (browsing) => {
    top.current?.scrollIntoView({ block: 'nearest' });
    change(browsing);
  };
  const switchWithArrows = (event: KeyboardEvent) => {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    const other = layer === 'port' ? 'pane' : 'port';
    browse({ layer: other });
    document.getElementById(`tab-${other}`)?.focus();
  };
  return (
    <section class="attributes" aria-label="All attributes">
      <div class="tab-bar">
        <div role="tablist" aria-label="Layer" onKeyDown={switchWithArrows}>
          {LAYERS.map((name) => (
            <button
              key={name}
              id={`tab-${name}`}
              role="tab"
              aria-selected={name === layer}
              aria-controls="layer"
              title={LAYER_MEANINGS[name]}
              tabIndex={name === layer ? 0 : -1}
              onClick={() => browse({ layer: name })}
            >
              {LAYER_TITLES[name]}
            </button>
          ))}
        </div>
        <input
          type="search"
          aria-label="Search attributes"
          placeholder="Search attributes"
          value={search}
          onInput={(event) => browse({ search: event.currentTarget.value })}
        />
        <button
          class="quiet"
          aria-expanded={showsWords}
          title="Type or paste stty words, or copy these attributes"
          onClick={() => browse({ showsWords: !showsWords })}
        >
          Paste or copy
        </button>
      </div>
      <div id="layer" role="tabpanel" aria-labelledby={`tab-${layer}`}>
        <div ref={top} />
        {termios ? (
          <p class="hint roomy">{LAYER_MEANINGS[layer]}</p>
        ) : (
          <p class="hint">The port is not open, so there is nothing to read.</p>
        )}
        {termios && showsWords && <WordsBox key={layer} model={model} layer={layer} />}
        {termios && <FieldList model={model} layer={layer} termios={termios} search={search} />}
      </div>
    </section>
  );
}
