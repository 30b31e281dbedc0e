import type { ActionName, CommandOf, Cue } from '../../control/params.ts';
import type { Show } from './show.ts';

type Actions = { [Name in ActionName]: (show: Show, command: CommandOf<Name>, clock: number) => void };

/** The scene that a show opens with has nothing to wait for. */
const usualCue = ({ deck, params }: Show): Cue => (deck.current ? params.get('quantize') : 'now');

/** What each parameter without a value does. */
export const ACTIONS: Actions = {
  scene: (show, { scene, cue = usualCue(show) }) => show.deck.choose(scene, cue),
  next: (show, { cue = usualCue(show) }) => show.deck.step(1, cue),
  prev: (show, { cue = usualCue(show) }) => show.deck.step(-1, cue),
  preset: ({ presets }, { preset, seconds = 0 }, clock) => presets.recall(preset, seconds, clock),
  store: ({ presets }, { preset }) => presets.store(preset),
  preview: ({ hold }, { scene }) => hold.preview(scene),
  undo: ({ hold }) => hold.undo(),
  clear: (show) => show.frames.clear(),
  time: (show, { seconds }, clock) => {
    show.frames.timeOffset = seconds - clock;
  },
  tap: ({ inputs }, _command, clock) => inputs.beatClock.tap(clock),
  bpm: ({ inputs }, { bpm }, clock) => inputs.beatClock.setBpm(bpm, clock),
  downbeat: ({ inputs }, _command, clock) => inputs.beatClock.downbeat(clock),
  halve: ({ inputs }, _command, clock) => inputs.beatClock.scaleTempo(0.5, clock),
  double: ({ inputs }, _command, clock) => inputs.beatClock.scaleTempo(2, clock),
  nudge: ({ inputs }, { beats }) => inputs.beatClock.nudge(beats),
};
