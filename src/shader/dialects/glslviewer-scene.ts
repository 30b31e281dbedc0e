import { globalsWith, type Outline } from '../glsl/outline.ts';
import type { UniformSpec } from '../types.ts';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** By type and name. The camera looks down on the origin from the front, and the sun is behind it. */
const SCENE: ReadonlyMap<string, number[]> = new Map([
  ['vec3 u_camera', [20, 25, 40]],
  ['float u_cameraExposure', [1]],
  ['float u_cameraNearClip', [0.01]],
  ['float u_cameraFarClip', [1000]],
  ['vec3 u_light', [1, 10, 8]],
  ['vec3 u_lightColor', [1, 1, 1]],
  ['float u_lightIntensity', [1]],
  ['mat4 u_modelMatrix', IDENTITY],
  ['mat4 u_viewMatrix', IDENTITY],
  ['mat4 u_projectionMatrix', IDENTITY],
  ['mat4 u_modelViewProjectionMatrix', IDENTITY],
]);

/** Starting values for glslViewer's camera and light. At zero, a raymarcher that uses them draws black. */
export function sceneSpecs(outline: Outline): Record<string, UniformSpec> {
  return Object.fromEntries(
    globalsWith(outline, 'uniform').flatMap(({ name, declaration, assignment }) => {
      const initial = SCENE.get(`${declaration.type} ${name.text}`);
      return initial && assignment === undefined ? [[name.text, { initial }]] : [];
    }),
  );
}
