// The table is JSON because the set-up scripts read it before anything is built.
import parts from './parts.json' with { type: 'json' };

export type SystemPart = keyof typeof parts;

/** The system packages that Glisten needs at run time. */
const SYSTEM_PARTS: Record<SystemPart, { title: string; apt: string[]; brew: string[] }> = parts;

/** One line that names a missing part and the command that installs it. */
export function missingPart(part: SystemPart): string {
  const { title, apt, brew } = SYSTEM_PARTS[part];
  const command =
    process.platform === 'darwin' ? ['brew install', ...brew] : ['sudo apt-get install', ...apt];
  return `${title} is not installed. Install it with: ${command.join(' ')}`;
}
