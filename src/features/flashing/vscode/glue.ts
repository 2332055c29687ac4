import { checkReset } from '../../../profiles/reset';
import { RESET_PRESETS, type ResetPreset } from '../../../session';
import { candidates, field, terminalFor } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { chosen } from '../../../workbench/ui/prompts';
import { releaseDuringUploads } from './release-during';

const RESET_LABELS: Record<ResetPreset, string> = {
  arduino: 'Arduino Uno, Nano or Mega: restart',
  esp32: 'ESP32 or ESP8266: restart',
  'esp32-bootloader': 'ESP32 or ESP8266 behind a USB adapter: enter the bootloader',
  'esp32-usb-bootloader': 'ESP32 with built-in USB: enter the bootloader',
  touch1200: 'Leonardo, SAMD or RP2040: enter the bootloader, and release the port',
};

const resetOf = ({ profile }: SessionTerminal) => profile.reset;
const canRelease = ({ session }: SessionTerminal) => session.canRelease || session.owner?.kind === 'task';
const isReleased = ({ session }: SessionTerminal) => session.state === 'released';
const isAway = ({ session }: SessionTerminal) => session.state === 'released' || session.state === 'waiting';

export default function flashing({ terminals, engine }: Services): Glue {
  return {
    subscription: releaseDuringUploads(engine),
    attach: (terminal) => ({
      context: () => ({
        releasable: terminal.session.canRelease,
        released: isReleased(terminal),
        hasReset: resetOf(terminal) !== undefined,
      }),
      controls: {
        release: { look: () => (terminal.session.canRelease ? {} : undefined) },
        resume: { look: () => (isReleased(terminal) ? {} : undefined) },
      },
    }),
    commands: {
      releasePort: (argument) =>
        Promise.all(candidates(terminals, argument, canRelease).map(({ session }) => session.by('person').release())),
      resumePort: (argument) =>
        Promise.all(candidates(terminals, argument, isAway).map(({ session }) => session.by('person').resume())),
      async resetBoard(argument) {
        const terminal = terminalFor(terminals, argument);
        const reset =
          field(argument, 'reset') ??
          resetOf(terminal) ??
          (await chosen(undefined, 'Reset Board', RESET_PRESETS, RESET_LABELS));
        await terminal.session.by('person').resetBoard(checkReset(reset));
      },
    },
  };
}
