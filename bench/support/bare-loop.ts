// The least that a live coder's player can be on our native layer: one process that draws one file straight
// to a window as fast as it can, and compiles each save on the spot. `bare-loop WIDTH HEIGHT FILE`
import { readFileSync } from 'node:fs';
import { outputOf } from '../../src/native/gl-functions.ts';
import { StageWindow } from '../../src/native/window.ts';

const TRIANGLES = 0x0004;
const FRAGMENT_SHADER = 0x8b30;
const VERTEX_SHADER = 0x8b31;
const LINK_STATUS = 0x8b82;
const VERTEX = `#version 130
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`;

const [, , widthText, heightText, file = ''] = process.argv;
const size = { width: Number(widthText), height: Number(heightText) };
const window = new StageWindow({
  placement: { monitor: 0, fullscreen: false, size },
  vsync: false,
  focus: false,
  emit: () => {},
  warn: console.error,
});
const { gl } = window;

function link(fragment: string): number | undefined {
  const program = gl.CreateProgram();
  for (const [kind, source] of [
    [VERTEX_SHADER, VERTEX],
    [FRAGMENT_SHADER, fragment],
  ] as const) {
    const shader = gl.CreateShader(kind);
    gl.ShaderSource(shader, 1, [source], null);
    gl.CompileShader(shader);
    gl.AttachShader(program, shader);
  }
  gl.LinkProgram(program);
  return outputOf((status) => gl.GetProgramiv(program, LINK_STATUS, status)) ? program : undefined;
}

gl.BindVertexArray(outputOf((name) => gl.GenVertexArrays(1, name)));
gl.Viewport(0, 0, size.width, size.height);
let text = '';
let timeLocation = -1;
for (;;) {
  const saved = readFileSync(file, 'utf8');
  const program = saved === text ? undefined : link(saved);
  text = saved;
  if (program) {
    gl.UseProgram(program);
    gl.Uniform2fv(gl.GetUniformLocation(program, 'resolution'), 1, Float32Array.of(size.width, size.height));
    timeLocation = gl.GetUniformLocation(program, 'time');
  }
  gl.Uniform1fv(timeLocation, 1, Float32Array.of(performance.now() / 1000));
  gl.DrawArrays(TRIANGLES, 0, 3);
  window.swap();
  window.poll();
}
