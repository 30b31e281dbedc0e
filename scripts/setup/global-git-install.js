import { cpSync, existsSync, lstatSync, readdirSync, realpathSync, renameSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root } from './project.js';

/**
 * Mends `npm install --global GIT_URL`. To prepare its temporary clone, npm runs a second `npm install`,
 * which inherits `--global`: it moves the half-made installation aside and links the clone in its
 * place. Then the clone is deleted. This puts the installation back; at any other time it does nothing.
 */
export function undoLinkToTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: preparingClone, npm_config_global_prefix: prefix } = process.env;
  if (!preparingClone || !prefix) return;
  const { name } = readJson('package.json');
  const packages = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules');
  const installed = join(packages, name);
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink()) return;
  const movedAside = readdirSync(packages).find((entry) => entry.startsWith(`.${name}-`));
  if (!movedAside || realpathSync(installed) !== realpathSync(root)) return;

  unlinkSync(installed);
  renameSync(join(packages, movedAside), installed);
  // The first npm went on unpacking dependencies meanwhile, through the link.
  const strays = join(root, 'node_modules');
  if (existsSync(strays)) cpSync(strays, join(installed, 'node_modules'), { recursive: true });
}
