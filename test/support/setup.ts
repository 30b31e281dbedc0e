import { afterAll, beforeEach } from 'vitest';
import { openScope } from './cleanup.ts';
import { tempDir } from './files.ts';

// What a test starts ends with that test. What `beforeAll` starts ends with the file.
afterAll(openScope());
// A show backs its values up there, and would otherwise fill the user's own folder.
process.env.XDG_STATE_HOME = tempDir();
beforeEach(({ onTestFinished }) => onTestFinished(openScope()));
