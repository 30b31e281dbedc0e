import type { DataTexture } from '../../protocol/frame.ts';

const CODES = 256;
const ON = 255;
const [HELD, PRESSED, TOGGLED] = [0, CODES, 2 * CODES];

/** The window's keys as Shadertoy has them: a row each for held, just pressed and toggled. */
export class KeyStates {
  private readonly rows = new Uint8Array(3 * CODES);
  private shown = this.rows.slice();

  apply(code: number, down: boolean): void {
    if (!(code >= 0 && code < CODES)) return;
    // A held key repeats, and that is no new press.
    if (down && !this.rows[HELD + code]) {
      this.rows[PRESSED + code] = ON;
      this.rows[TOGGLED + code] = this.rows[TOGGLED + code] ? 0 : ON;
    }
    this.rows[HELD + code] = down ? ON : 0;
  }

  advance(): void {
    // A key that went down and up between two frames is held for one.
    this.shown = this.rows.map((value, index) => (index < CODES && this.rows[PRESSED + index]) || value);
    this.rows.fill(0, PRESSED, TOGGLED);
  }

  shadertoy(): DataTexture {
    return { width: CODES, height: 3, channels: 1, data: this.shown };
  }

  veda(): DataTexture {
    return { width: CODES, height: 1, channels: 1, data: this.shown.slice(HELD, PRESSED) };
  }
}
