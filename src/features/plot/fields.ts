import { profilePart } from '../../profiles/part';
import { yesOrNo } from '../../profiles/values';

export default profilePart(
  { plot: yesOrNo().describe('Opens the plot with the session.') },
  ({ plot = false }) => plot,
);
