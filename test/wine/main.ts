import './com-port';
import './program';
import './stall';
import './bundle';
import { runTests } from './support/suite';

void runTests(process.argv[2] ?? '');
