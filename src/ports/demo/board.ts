import { parseSpeed } from '../../termios';
import { errorMessage } from '../errors';

const BOOT_SPEED = 115200;
const LONGEST_COMMAND = 80;
const SAMPLE_INTERVAL_MS = 100;
const PROMPT = '\x1b[32mdemo>\x1b[0m ';

const HELP = [
  'help        this list',
  'sensors     stream readings until a key is pressed',
  'led on|off  switch the (imaginary) LED',
  'baud RATE   change the speed of the board; follow it in the editor',
  'reboot      start again at 115200 baud',
];

/** The firmware of the simulated board. It knows nothing of ptys, or of the speed that the other side uses. */
export class DemoBoard {
  speed = BOOT_SPEED;
  private command = '';
  private previousKey = '';
  private stream: NodeJS.Timeout | undefined;

  constructor(private readonly transmit: (text: string) => void) {}

  boot(): void {
    this.speed = BOOT_SPEED;
    this.print(
      '',
      '\x1b[1mSerial TTY demo board\x1b[0m (a simulation: no hardware is attached)',
      `[ 0.000] uart0: ${this.speed} baud, 8N1`,
      '[ 0.012] sensors: temperature, humidity, light',
      'Type "help". Set another speed and the text turns to garbage, as on a real UART.',
    );
    this.transmit(PROMPT);
  }

  receive(bytes: Uint8Array): void {
    for (const byte of bytes) {
      const key = String.fromCharCode(byte);
      const isSecondHalfOfEnter = key === '\n' && this.previousKey === '\r';
      this.previousKey = key;
      if (!isSecondHalfOfEnter) this.press(key);
    }
  }

  powerOff(): void {
    clearInterval(this.stream);
    this.stream = undefined;
  }

  private press(key: string): void {
    if (this.stream || key === '\x03') {
      this.powerOff();
      this.command = '';
      this.transmit(`\r\n${PROMPT}`);
    } else if (key === '\r' || key === '\n') {
      const [name = '', argument = ''] = this.command.trim().split(/\s+/);
      this.command = '';
      this.print('');
      this.run(name, argument);
    } else if (key === '\x7f' || key === '\b') {
      if (this.command) this.transmit('\b \b');
      this.command = this.command.slice(0, -1);
    } else if (key >= ' ' && this.command.length < LONGEST_COMMAND) {
      this.command += key;
      this.transmit(key);
    }
  }

  private run(name: string, argument: string): void {
    if (name === 'reboot') return this.boot();
    if (name === 'sensors') return this.streamSensors();
    if (name === 'help') this.print(...HELP);
    else if (name === 'led') this.print(['on', 'off'].includes(argument) ? `LED is ${argument}` : 'usage: led on|off');
    else if (name === 'baud') this.changeSpeed(argument);
    else if (name) this.print(`${name}: unknown command. Try "help".`);
    this.transmit(PROMPT);
  }

  private changeSpeed(text: string): void {
    try {
      const speed = parseSpeed(text);
      this.print(`Switching to ${speed} baud.`);
      this.speed = speed;
    } catch (error) {
      this.print(errorMessage(error));
    }
  }

  private streamSensors(): void {
    let sample = 0;
    const wave = (middle: number, swing: number, period: number) =>
      (middle + swing * Math.sin((2 * Math.PI * sample) / period) + (Math.random() * swing) / 10).toFixed(1);
    this.stream = setInterval(() => {
      sample++;
      this.print(`temp:${wave(23, 3, 200)},humidity:${wave(45, 8, 130)},light:${wave(70, 20, 50)}`);
    }, SAMPLE_INTERVAL_MS);
  }

  private print(...lines: string[]): void {
    this.transmit(lines.map((line) => `${line}\r\n`).join(''));
  }
}
