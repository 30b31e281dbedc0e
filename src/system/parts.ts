import { bundled } from '../paths.ts';
// The table is JSON because the set-up scripts read it before anything is built.
import parts from './parts.json' with { type: 'json' };

export type SystemPart = keyof typeof parts;

interface Packages {
  title: string;
  apt: string[];
  brew?: string[];
  winget?: string[];
  /** By platform. The first is the one that Glisten loads. */
  libraries?: Record<string, string[]>;
  /** Its makers' own builds, by platform, or by platform and processor. */
  releases?: Record<string, { url: string; file: string }>;
}

/** The system packages that Glisten needs at run time. */
const SYSTEM_PARTS: Record<SystemPart, Packages> = parts;

/** Holds the libraries that no package manager installed. */
export const VENDOR_FOLDER: string = bundled('vendor');

export function titleOf(part: SystemPart): string {
  return SYSTEM_PARTS[part].title;
}

export function libraryOf(part: SystemPart): string | undefined {
  return SYSTEM_PARTS[part].libraries?.[process.platform]?.[0];
}

/** One line that names a missing part and says how to install it. */
export function missingPart(part: SystemPart, platform: NodeJS.Platform = process.platform): string {
  return `${titleOf(part)} is not installed. ${howToInstall(part, platform)}`;
}

export function howToInstall(part: SystemPart, platform: NodeJS.Platform = process.platform): string {
  const { apt, brew = [], winget, releases } = SYSTEM_PARTS[part];
  if (platform === 'darwin') return `Install it with: brew install ${brew.join(' ')}`;
  if (platform !== 'win32') return `Install it with: sudo apt-get install ${apt.join(' ')}`;
  if (winget) return `Install it with: winget install --exact --id ${winget.join(' ')}`;
  const release = releases?.[`${platform}-${process.arch}`];
  return release
    ? `Copy ${release.file} from ${release.url} into ${VENDOR_FOLDER}`
    : `Put a build of it for ${process.arch} into ${VENDOR_FOLDER}`;
}
