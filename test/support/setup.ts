import { afterAll, beforeEach } from 'vitest';
import { openScope } from './cleanup.ts';

// What a test starts ends with that test. What `beforeAll` starts ends with the file.
afterAll(openScope());
beforeEach(({ onTestFinished }) => onTestFinished(openScope()));
