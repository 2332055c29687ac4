// It claims to be an ES module but has no default export. Only for an .mjs file does esbuild read it as Node does.
export { default } from '../../../node_modules/@xterm/headless/lib-headless/xterm-headless.js';
