import { feature } from '../../engine';
import { Emitter } from '../../session';
import fields from './fields';
import { watchForWrongSpeed } from './hint';

export default feature({
  fields,
  attach(assembly) {
    const wrongSpeed = new Emitter();
    watchForWrongSpeed(assembly.session, () => assembly.profile.settingsOf(fields) && wrongSpeed.fire());
    return { onWrongSpeed: wrongSpeed.event };
  },
});
