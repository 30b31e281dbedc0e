import type { ControlOptions } from '../../control/inputs.ts';
import type { LiveOutputSettings } from '../../protocol/output.ts';
import type { Placement } from '../../protocol/window.ts';
import type { ShowOptions } from '../settings.ts';

export interface LiveOptions extends ShowOptions {
  /** Its size also serves without a window. */
  placement: Placement;
  headless: boolean;
  /** A cap; 0 for none. Without it, the monitor's rate. */
  fps?: number;
  scale: number | 'auto';
  /** How a scaled picture is stretched over the window. */
  scaleFilter: 'nearest' | 'linear';
  outputs: LiveOutputSettings;
  controls: ControlOptions;
  mute: boolean;
  panel?: { port?: number };
  recordFolder?: string;
}
