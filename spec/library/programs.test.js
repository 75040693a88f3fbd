// Each NAME.enc under this folder that has a NAME.out must print exactly that.
import { testPrograms } from '../support/programs.js';

testPrograms('library programs', import.meta.dirname);
