import { profilePart } from '../../profiles/part';
import { yesOrNo } from '../../profiles/values';

export default profilePart(
  { baudHint: yesOrNo().describe('Offers to detect the baud rate when text looks like a wrong speed. On by default.') },
  ({ baudHint = true }) => baudHint,
);
