import { expect, test } from 'vitest';
import { applyStty, parseStty, PTY_DEFAULTS, toC, toListing, toSttyCommand } from '../../../src/termios';

// One state of a Terminal.app window, in the three forms that macOS prints.
const FLAGS = `speed 9600 baud; 24 rows; 80 columns;
lflags: icanon isig iexten echo echoe -echok echoke -echonl echoctl
\t-echoprt -altwerase -noflsh -tostop -flusho pendin -nokerninfo
\t-extproc
iflags: -istrip icrnl -inlcr -igncr ixon -ixoff ixany imaxbel iutf8
\t-ignbrk brkint -inpck -ignpar -parmrk
oflags: opost onlcr -oxtabs -onocr -onlret
cflags: cread cs8 -parenb -parodd hupcl -clocal -cstopb -crtscts -dsrflow
\t-dtrflow -mdmbuf
`;
const LISTING = `${FLAGS}cchars: discard = ^O; dsusp = ^Y; eof = ^D; eol = <undef>;
\teol2 = <undef>; erase = ^?; intr = ^C; kill = ^U; lnext = ^V;
\tmin = 1; quit = ^\\; reprint = ^R; start = ^Q; status = ^T;
\tstop = ^S; susp = ^Z; time = 0; werase = ^W;
`;
const TABLE = `${FLAGS}discard dsusp   eof     eol     eol2    erase   intr    kill    lnext
^O      ^Y      ^D      <undef> <undef> ^?      ^C      ^U      ^V
min     quit    reprint start   status  stop    susp    time    werase
1       ^\\      ^R      ^Q      ^T      ^S      ^Z      0       ^W
`;
const SAVED =
  'gfmt1:cflag=4b00:iflag=6b02:lflag=200005cb:oflag=3:discard=f:dsusp=19:eof=4:eol=ff:eol2=ff:erase=7f:intr=3:' +
  'kill=15:lnext=16:min=1:quit=1c:reprint=12:start=11:status=14:stop=13:susp=1a:time=0:werase=17:' +
  'ispeed=9600:ospeed=9600';

test('stty -a', () => {
  expect(parseStty(LISTING)).toMatchObject({
    ...{ ospeed: 9600, ispeed: 0, csize: 8, tabdly: 0, echok: false, pendin: true },
    ...{ status: 0x14, dsusp: 0x19, rprnt: 0x12, quit: 0x1c, eol: null, min: 1 },
  });
});

test('stty -e, and a listing copied with its prompt, say the same', () => {
  expect(parseStty(TABLE)).toEqual(parseStty(LISTING));
  expect(parseStty(`me@mac ~ % stty -a -f /dev/cu.usbserial\n${LISTING}`)).toEqual(parseStty(LISTING));
});

test('stty -g agrees with stty -a', () => {
  expect(parseStty(SAVED)).toMatchObject(parseStty(LISTING));
});

test('fields that macOS lacks are not named', () => {
  for (const name of ['cmspar', 'iuclc', 'olcuc', 'xcase', 'swtch']) expect(parseStty(SAVED)).not.toHaveProperty(name);
});

test('flags that only macOS has are read from a listing', () => {
  expect(parseStty(LISTING.replace('-altwerase', 'altwerase'))).toMatchObject({ altwerase: true, mdmbuf: false });
});

test('they are listed only when set, and left out of what is copied for Linux', () => {
  const termios = applyStty(PTY_DEFAULTS, 'dtrflow onoeot altwerase');
  expect(toListing(termios)).toMatch(/ dtrflow\b[^]*\sonoeot\b[^]*\saltwerase\b/);
  expect(toListing(termios)).not.toContain('mdmbuf');
  expect([toC(termios), toSttyCommand(termios)]).toEqual([toC(PTY_DEFAULTS), toSttyCommand(PTY_DEFAULTS)]);
});

test.each([
  ['ispeed 1200 baud; ospeed 75 baud; 0 rows; 0 columns;', { ispeed: 1200, ospeed: 75 }],
  ['gfmt1:ispeed=1200:ospeed=75', { ispeed: 1200, ospeed: 75 }],
  ['gfmt1:min=10:time=ff', { min: 16, time: 255 }],
  ['gfmt1:cflag=3be00', { csize: 7, cstopb: true, parenb: true, parodd: true, clocal: true, crtscts: true }],
  ['gfmt1:lflag=80000000', { noflsh: true, echo: false }],
  ['gfmt1:oflag=7', { opost: true, onlcr: true, tabdly: 3 }],
])('%s', (text, fields) => expect(parseStty(text)).toMatchObject(fields));
