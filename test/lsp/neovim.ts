import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { bundled } from '../../src/paths.ts';
import { type Files, GLISTEN, RunningProcess, tempDir, writeFiles } from '../support/index.ts';

/** Neovim 0.7, which Debian 12 has, lacks `vim.lsp.start`. */
const BACKPORT = `
local client
vim.lsp.start = vim.lsp.start or function(config)
  client = client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(0, client)
end`;

/** Runs each line of input, a JSON list of Lua code and its arguments, and prints what it returns. */
const REMOTE = `
vim.o.hidden = true
local pending = ''
vim.fn.stdioopen({ on_stdin = function(channel, lines)
  pending = pending .. table.concat(lines, '\\n')
  if pending:sub(-1) ~= '\\n' then return end
  local call = vim.json.decode(pending)
  pending = ''
  local ok, value = pcall(function() return assert(loadstring(call[1]))(unpack(call, 2)) end)
  vim.fn.chansend(channel, vim.json.encode({ ok = ok, value = value }) .. '\\n')
end })`;

const REQUEST = `
local method, line, character = ...
local function clients() return vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0) end
local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
local replies = vim.wait(60000, function() return next(clients()) end)
  and vim.lsp.buf_request_sync(0, method, params, 60000)
local _, reply = next(replies)
assert(not reply.error, vim.inspect(reply.error))
return reply.result`;

/** A real headless Neovim, set up by the lines in the manual. */
export class Neovim extends RunningProcess {
  readonly dir: string;
  private calls = 0;

  constructor(files: Files) {
    const setUp = /```lua\n([^`]*)/.exec(readFileSync(bundled('docs/editors.md'), 'utf8'))[1];
    const home = tempDir({
      'init.lua': [BACKPORT, setUp, REMOTE].join('\n'),
      glisten: '#!/bin/sh\nexec "$TEST_NODE" "$TEST_GLISTEN" "$@"\n',
    });
    chmodSync(join(home, 'glisten'), 0o755);
    const cwd = join(tempDir(), 'my sét');
    writeFiles(cwd, files);
    super('nvim', ['--headless', '-n', '-i', 'NONE', '-u', join(home, 'init.lua')], {
      cwd,
      input: 'open',
      env: {
        HOME: home,
        PATH: [home, process.env.PATH].join(delimiter),
        TEST_NODE: process.execPath,
        TEST_GLISTEN: GLISTEN,
      },
    });
    this.dir = cwd;
  }

  async lua(code: string, ...args: unknown[]) {
    const call = this.calls++;
    this.child.stdin.write(`${JSON.stringify([code, ...args])}\n`);
    const { ok, value } = JSON.parse(await this.until(() => this.stdout.split('\n').slice(0, -1)[call]));
    if (!ok) throw new Error(value);
    return value;
  }

  async edit(name: string) {
    await this.lua(`vim.cmd('edit ' .. vim.fn.fnameescape(...)); vim.bo.filetype = 'glsl'`, name);
  }

  /** Changes the current buffer, and does not save it. */
  async replace(old: string, text: string) {
    const lines = await this.lines();
    const row = lines.findIndex((line) => line.includes(old));
    const changed = lines[row].replace(old, text).split('\n');
    await this.lua(
      'local row, new = ...; vim.api.nvim_buf_set_lines(0, row, row + 1, true, new)',
      row,
      changed,
    );
  }

  lines(): Promise<string[]> {
    return this.lua('return vim.api.nvim_buf_get_lines(0, 0, -1, true)');
  }

  /** What Neovim shows in all buffers, as `file:line marked text: severity: message`. */
  async problems(): Promise<string[]> {
    const found = await this.lua(`
      return vim.tbl_map(function(d)
        local path = vim.api.nvim_buf_get_name(d.bufnr)
        local lines = vim.api.nvim_buf_is_loaded(d.bufnr) and vim.api.nvim_buf_get_lines(d.bufnr, 0, -1, true)
          or vim.fn.readfile(path)
        return string.format('%s:%d %s: %s: %s', vim.fn.fnamemodify(path, ':.'), d.lnum + 1,
          (lines[d.lnum + 1] or ''):sub(d.col + 1, d.end_col), vim.diagnostic.severity[d.severity], d.message)
      end, vim.diagnostic.get())`);
    return Object.values<string>(found).sort();
  }

  /** Asks about the place in the current buffer that `|` marks in `around`. */
  async ask(method: string, around: string) {
    const lines = await this.lines();
    const text = around.replace('|', '');
    const line = lines.findIndex((candidate) => candidate.includes(text));
    return this.lua(REQUEST, `textDocument/${method}`, line, lines[line].indexOf(text) + around.indexOf('|'));
  }
}

export async function openInNeovim(files: Files, name = Object.keys(files)[0]) {
  const neovim = new Neovim(files);
  await neovim.edit(name);
  return neovim;
}
