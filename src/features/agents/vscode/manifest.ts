import type { Manifest } from '../../../workbench/feature';

const text = (description: string) => ({ type: 'string', description });
const session = text("The session's name, from serial_tty_list. It may be left out if only one is open.");
const expect = text(
  'An RE2 regular expression to wait for, such as a prompt. Case matters, and ^ and $ match at each line.',
);
const timeout = (usual: string) => ({
  type: 'number',
  description: `The longest wait in milliseconds. The default is ${usual}.`,
});

function tool(name: string, displayName: string, modelDescription: string, properties = {}, required: string[] = []) {
  return {
    name: `serial_tty_${name}`,
    toolReferenceName: `serial_${name}`,
    displayName,
    userDescription: displayName,
    modelDescription,
    canBeReferencedInPrompt: true,
    icon: '$(plug)',
    when: 'config.serialTty.agentTools.enabled',
    inputSchema: { type: 'object', properties, required },
  };
}

export default {
  commands: {},
  // Not for a workspace to set.
  settings: {
    'serialTty.agentTools.enabled': {
      type: 'boolean',
      default: true,
      scope: 'application',
      markdownDescription: 'Lets coding agents list, read and, with your confirmation, open and write to serial ports.',
    },
    'serialTty.agentTools.programPanes': {
      type: 'boolean',
      default: false,
      scope: 'application',
      markdownDescription:
        'Also lets them read and type in panes that run a program, such as a shell. They can never start one.',
    },
  },
  contributes: {
    languageModelTools: [
      tool(
        'list',
        'List Serial Ports',
        'Lists the open serial sessions, the profiles, and the serial ports of this machine. Start here.',
      ),
      tool(
        'open',
        'Open Serial Port',
        'Opens a serial port in a terminal pane that the user sees. Prefer a profile. Use this, and not screen, minicom or a script, which would take the port from the user.',
        {
          profile: text("A profile's name, from serial_tty_list."),
          device: text(
            'In place of a profile: a path such as /dev/ttyUSB0 or COM3, tcp://host:port, or "demo" for a simulated board.',
          ),
          baudRate: { type: 'number', description: 'With a device. The default is 115200.' },
        },
      ),
      tool(
        'read',
        'Read Serial Output',
        'Returns what a serial device has printed, as plain text, from a cursor on. Each result ends with the next cursor, so that nothing is missed or repeated.',
        {
          session,
          cursor: {
            type: 'number',
            description:
              'From an earlier result, or 0 for the start. Without it, reading goes on after the last result.',
          },
          timeout: { type: 'number', description: 'Milliseconds to wait if there is nothing new. The default is 0.' },
        },
      ),
      tool(
        'send',
        'Send to Serial Port',
        'Sends text to a serial device, and returns what it prints: until `expect` matches, or without that until it falls quiet. A timeout returns what did arrive.',
        {
          session,
          text: text('Text with C escapes, such as \\r, \\n or \\x03 for Ctrl+C. End it with \\r to press Enter.'),
          expect,
          timeout: timeout('10000 with expect, and 2000 without'),
        },
        ['text'],
      ),
      tool(
        'set_attributes',
        'Set Serial Attributes',
        "Changes a serial port's speed, frame or flow control, and returns what the driver then has.",
        { session, words: text('stty words, such as "9600", "cs7 parenb" or "-crtscts".') },
        ['words'],
      ),
      tool(
        'reset',
        'Reset Board',
        'Resets the board through DTR and RTS, and returns its boot log: until `expect` matches, or without that until it falls quiet.',
        {
          session,
          reset: {
            type: 'string',
            enum: ['arduino', 'esp32', 'esp32-bootloader', 'esp32-usb-bootloader', 'touch1200'],
            description: "The kind of board. The default is the profile's.",
          },
          expect,
          timeout: timeout('10000'),
        },
      ),
      tool(
        'release',
        'Release Serial Port',
        'Closes the port and keeps its pane, so that a flasher can use it. Call serial_tty_resume afterwards.',
        { session },
      ),
      tool('resume', 'Resume Serial Port', 'Opens a released port again, with its settings.', { session }),
    ],
  },
  glue: () => import('./glue'),
  // An agent can call before any session.
  startsWithWindow: true,
} satisfies Manifest;
