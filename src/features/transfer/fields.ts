import { profilePart } from '../../profiles/part';
import { choice } from '../../profiles/values';
import { TRANSFER_PROTOCOLS } from './protocols';

export default profilePart(
  { transfer: choice(TRANSFER_PROTOCOLS).describe('The protocol for file transfers, so that none is asked for.') },
  ({ transfer }) => transfer,
);
