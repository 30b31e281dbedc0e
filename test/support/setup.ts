import { afterAll, beforeEach } from 'vitest';
import { openScope } from './cleanup.ts';
import { removeStateFolder } from './state-folder.ts';

// A worker is killed, so it has no exit of its own. These hooks run last first.
afterAll(removeStateFolder);
// What a test starts ends with that test. What `beforeAll` starts ends with the file.
afterAll(openScope());
beforeEach(({ onTestFinished }) => onTestFinished(openScope()));
