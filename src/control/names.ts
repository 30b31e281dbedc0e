import { MAX_NAME_LENGTH } from './limits.ts';

const UNIFORM_NAME = /^[A-Za-z_]\w*(\[\d{1,5}\])?(\.[A-Za-z_]\w*(\[\d{1,5}\])?)*$/;

/** Whether GLSL could have such a uniform: `tint`, `levels[3]` or `lights[0].colour`. */
export function isUniformName(text: string): boolean {
  return text.length <= MAX_NAME_LENGTH && UNIFORM_NAME.test(text);
}

/** Splits `levels[3]` into the array's name and the element. A plain name starts at element 0. */
export function splitElement(target: string): { name: string; element: number } {
  if (!target.endsWith(']')) return { name: target, element: 0 };
  const bracket = target.lastIndexOf('[');
  return { name: target.slice(0, bracket), element: Number(target.slice(bracket + 1, -1)) };
}
