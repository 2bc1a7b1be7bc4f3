import { testInstallFrom } from './as-a-user.js';
import { packedTarball } from './packages.js';

testInstallFrom(packedTarball);
