import assert from 'node:assert/strict';
import { acm, ftdi, receives, uart } from './support/drivers';
import { heldByXoff, staysPending } from './support/held';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('break');

for (const [driver, plug] of Object.entries({ 8250: uart, ftdi_sio: ftdi })) {
  test(`${driver} sends one, with writes held until it ends, and close ends it`, async () => {
    const device = await plug();
    const port = await connect(device, { port: '-hupcl' });
    await device.chip.takeChanges();
    await Promise.all([port.session.by('person').sendBreak(1), port.write('after')]);
    assert.deepEqual(await device.chip.takeChanges(), ['break on', 'break off']);
    await receives(device, 'after');

    const breaking = assert.rejects(port.session.by('person').sendBreak(60_000), /closed/);
    const writing = assert.rejects(port.write('during'), /closed/);
    await port.waitFor('the break', async () => (await device.chip.state()).breaking);
    await Promise.all([port.session.close(), breaking, writing]);
    assert.deepEqual(await device.chip.takeChanges(), ['break on', 'break off']);
  });
}

for (const [driver, plug] of Object.entries({ 8250: uart, cdc_acm: acm })) {
  test(`${driver} receives one, which the pane shows under PARMRK`, async () => {
    const device = await plug();
    const port = await connect(device, { port: 'parmrk' });
    await device.send('before');
    await port.hears('before');
    await device.sendBreak();
    await port.shows('before<BREAK>');
    await device.send('\xffafter');
    await receives(port, 'before\xff\0\0\xff\xffafter');
    await port.shows('before<BREAK>\ufffdafter');
  });

  test(`${driver} counts those received since it was opened`, async () => {
    const device = await plug();
    for (const breaks of [2, 1]) {
      const port = await connect(device);
      const counts = async () => (await port.session.status()).errors;
      for (let sent = 0; sent < breaks; sent++) {
        assert.equal((await counts())?.break, sent);
        await device.sendBreak();
        await receives(port, '\0'.repeat(sent + 1));
      }
      await port.write('ok');
      assert.deepEqual(await counts(), { break: breaks, frame: 0, parity: 0, overrun: 0 });
      assert.deepEqual(port.session.counts, { received: breaks, sent: 2 });
      await port.session.close();
    }
  });
}

test('an ACM board that cannot send one is not asked to, and the reason is given', async () => {
  const device = await acm();
  const { session } = await connect(device);
  await device.chip.takeChanges();
  await assert.rejects(session.by('person').sendBreak(), {
    code: 'ENOTSUP',
    message: /says that it cannot send a break/,
  });
  await session.by('person').setLines({ rts: false });
  assert.deepEqual(await device.chip.takeChanges(), ['DTR']);
});

test('it waits for held output', async () => {
  const { device, port, release } = await heldByXoff();
  await device.chip.takeChanges();
  await port.write('first');
  const breaking = port.session.by('person').sendBreak(1);
  await staysPending(port, breaking);
  assert.deepEqual(await device.chip.takeChanges(), []);
  await release();
  await Promise.all([breaking, receives(device, 'first')]);
  assert.deepEqual(await device.chip.takeChanges(), ['break on', 'break off']);
});

test('forced past held output, which the kernel would wait for, it fails and the session goes on', async () => {
  const { port } = await heldByXoff();
  const control = port.session.by('person');
  await port.write('held');
  const breaking = control.sendBreak(1);
  (await staysPending(port, breaking)).force();
  await port.waitFor('the wait to end', () => port.session.waits.all.length === 0);
  await assert.rejects(breaking, /Flush the output/);
  await control.flush('port', 'TCOFLUSH');
  await control.sendBreak(1);
});
