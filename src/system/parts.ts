/** The system packages that Glisten needs at run time. */
export const SYSTEM_PARTS = {
  glfw: { title: 'GLFW', apt: 'libglfw3 libgl1 libglx-mesa0 libgl1-mesa-dri', brew: 'glfw' },
  egl: { title: 'EGL with Mesa', apt: 'libegl1 libegl-mesa0 libgl1-mesa-dri', brew: 'glfw' },
  ffmpeg: { title: 'ffmpeg', apt: 'ffmpeg', brew: 'ffmpeg' },
} as const;

export type SystemPart = keyof typeof SYSTEM_PARTS;

/** One line that names a missing part and the command that installs it. */
export function missingPart(part: SystemPart): string {
  const { title, apt, brew } = SYSTEM_PARTS[part];
  const command = process.platform === 'darwin' ? `brew install ${brew}` : `sudo apt-get install ${apt}`;
  return `${title} is not installed. Install it with: ${command}`;
}
