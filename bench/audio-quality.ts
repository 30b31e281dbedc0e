// How well the analysis finds beats and hits, how soon, and at what cost.
// --data DIR, or GLISTEN_AUDIO_DATA, names annotated recordings; docs/audio-analysis.md gives their layout.
import { parseArgs } from 'node:util';
import { scoped } from '../test/support/index.ts';
import { scoreRecordings } from './audio/recordings.ts';
import { measureCpu, measureDelay, scoreFourToTheFloor } from './audio/synthetic.ts';

const { data = process.env.GLISTEN_AUDIO_DATA } = parseArgs({ options: { data: { type: 'string' } } }).values;

measureCpu();
measureDelay();
scoreFourToTheFloor();
if (data) await scoped(() => scoreRecordings(data));
else console.log('\nNo recordings were scored. Name their folder with --data DIR or GLISTEN_AUDIO_DATA.');
