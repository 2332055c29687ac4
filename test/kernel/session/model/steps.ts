import fc from 'fast-check';

const speed = fc.constantFrom(9600, 57600, 115200, 921600);
const size = fc.constantFrom(1, 7, 300, 30_000);
const step = (weight: number, name: string, fields = {}) => ({
  weight,
  arbitrary: fc.record({ name: fc.constant(name), after: fc.constantFrom(0, 0, 0, -1, 1, 3, 10, 30), ...fields }),
});
export const anyStep = fc.oneof(
  step(60, 'write', { size }),
  step(24, 'file', { size }),
  step(8, 'transfer'),
  step(14, 'pulse'),
  step(5, 'hangUp'),
  step(5, 'break'),
  step(8, 'lines', { dtr: fc.boolean() }),
  step(26, 'attributes', {
    change: fc.record({ ospeed: speed, cstopb: fc.boolean(), icrnl: fc.boolean() }, { requiredKeys: [] }),
    when: fc.constantFrom('TCSANOW', 'TCSADRAIN'),
  }),
  step(10, 'edit', { baudRate: speed, dtr: fc.boolean(), icrnl: fc.boolean() }),
  step(6, 'release', { holder: fc.nat(2) }),
  step(10, 'resume', { holder: fc.constantFrom(0, 0, 1, 2) }),
  step(2, 'twoTasks'),
  step(3, 'unplug'),
  step(6, 'plug'),
  step(22, 'recover'),
  step(8, 'cancel', { how: fc.constantFrom('sending', 'signal', 'wait', 'force') }),
  step(10, 'reading', { isReading: fc.boolean() }),
  step(1, 'close'),
  step(10, 'talk'),
  step(8, 'flasher'),
  step(10, 'flasherLeaves'),
  step(8, 'macro', { macro: fc.constantFrom('ask', 'poll') }),
  step(4, 'stopMacros'),
  step(22, 'agent', { tool: fc.constantFrom('send', 'send', 'set_attributes', 'release', 'resume', 'resume', 'read') }),
  step(3, 'reload'),
);
