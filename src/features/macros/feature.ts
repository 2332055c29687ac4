import { feature, type Assembly } from '../../engine';
import { errorMessage } from '../../ports';
import { expect, isCancellation, type ExpectOptions } from '../../session';
import { secrets } from '../../text/secrets';
import { Answers } from './answers';
import fields from './fields';
import { inputsOf, Macros } from './macros';
import type { ReflexHost } from './reflex';
import { Reflexes } from './reflexes';
import { variablesOf, type MacroOptions } from './run';

function reflexHost({ session, commons: { host } }: Assembly, macros: Macros): ReflexHost {
  return {
    async run(name, signal, head) {
      try {
        await macros.run(name, { signal, head, unasked: true });
        return 'passed';
      } catch (error) {
        if (isCancellation(error) || session.state === 'closed') return 'cancelled';
        session.warn(errorMessage(error));
        return 'failed';
      }
    },
    notify: (text) => host.notify(text, 'info'),
    isTrusted: () => host.surroundings().trusted,
  };
}

export default feature({
  fields,
  attach(assembly) {
    const { session } = assembly;
    const macros = new Macros(assembly, assembly.commons.single(Answers));
    const settings = () => assembly.profile.settingsOf(fields);
    const reflexes = new Reflexes(session, settings(), reflexHost(assembly, macros));
    const { all } = macros;
    if ([...all.keys()].some((name) => variablesOf(all, name).some(({ kind }) => kind === 'secret')))
      void secrets.recall();
    return {
      macros,
      api: {
        expect: (patterns: unknown, options?: ExpectOptions) => expect(session, 'script', patterns, options),
        runMacro: async (name: string, options?: MacroOptions) =>
          macros.run(name, { signal: options?.signal, inputs: inputsOf(options), repeat: options?.repeat }),
      },
      profileChanged() {
        macros.kept.clear();
        reflexes.change(settings());
      },
    };
  },
});
