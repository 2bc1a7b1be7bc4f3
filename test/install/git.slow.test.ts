import { testInstallFrom } from './as-a-user.js';
import { gitUrl } from './packages.js';

testInstallFrom(gitUrl);
