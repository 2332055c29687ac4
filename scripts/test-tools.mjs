// The programs that the tests on real ptys compare with.
import { requirePrograms } from './project.mjs';

if (process.platform === 'linux') {
  requirePrograms({ busybox: 'busybox', gcc: ['gcc', 'libc6-dev'], flock: 'util-linux' }, 'The test suite');
}
