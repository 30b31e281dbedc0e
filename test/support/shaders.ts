/** A shader that fills the picture with a vec3 expression: `fill('vec3(m0)', 'uniform float m0;')`. */
export function fill(colour: string, declarations = ''): string {
  return `#version 130
out vec4 colour;
${declarations}
void main() { colour = vec4(${colour}, 1.0); }
`;
}

export const RED: string = fill('vec3(1.0, 0.0, 0.0)');
export const GREEN: string = fill('vec3(0.0, 1.0, 0.0)');
export const BLUE: string = fill('vec3(0.0, 0.0, 1.0)');
/** A syntax error on line 4. */
export const BAD: string = fill('vec3(1.0, 0.0, 0.0) +* 2.0');
