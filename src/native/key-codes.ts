const GLFW_F1 = 290;
const GLFW_KEYPAD_0 = 320;

/** GLFW's key numbers, where JavaScript's keyCode differs. */
// biome-ignore format: a table
const KEY_CODES: Record<number, number> = {
  39: 222, 44: 188, 45: 189, 46: 190, 47: 191, 59: 186, 61: 187, 91: 219, 92: 220, 93: 221, 96: 192,
  256: 27, 257: 13, 258: 9, 259: 8, 260: 45, 261: 46, 262: 39, 263: 37, 264: 40, 265: 38,
  266: 33, 267: 34, 268: 36, 269: 35, 280: 20,
  340: 16, 341: 17, 342: 18, 344: 16, 345: 17, 346: 18,
};

export const ARROWS: Record<number, string> = { 262: 'right', 263: 'left', 264: 'down', 265: 'up' };

/** The number that shaders written for a browser know a key by. */
export function browserKeyCode(key: number): number | undefined {
  if (key >= GLFW_F1 && key < GLFW_F1 + 12) return 112 + key - GLFW_F1;
  if (key >= GLFW_KEYPAD_0 && key < GLFW_KEYPAD_0 + 10) return 96 + key - GLFW_KEYPAD_0;
  return KEY_CODES[key] ?? (key >= 32 && key <= 90 ? key : undefined);
}
