import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection, type PublishDiagnosticsParams } from 'vscode-languageserver/node';
import { defer, Glisten } from '../support/index.ts';

/** A bare client, for what an editor hides: versions, timing and the server's own end. */
export async function startServer(cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const glisten = new Glisten(['lsp', ...args], { cwd, input: 'open', env });
  const connection = createProtocolConnection(glisten.child.stdout, glisten.child.stdin);
  defer(() => connection.dispose());
  const published: (PublishDiagnosticsParams & { at: number })[] = [];
  connection.onNotification('textDocument/publishDiagnostics', (params) => {
    published.push({ ...params, at: performance.now() });
  });
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  const versions = new Map<string, number>();
  const uriOf = (name: string) => (name.includes(':') ? name : pathToFileURL(join(cwd, name)).href);

  /** Opens a file with this text, or replaces its text. */
  function type(name: string, text: string) {
    const [uri, version] = [uriOf(name), (versions.get(name) ?? 0) + 1];
    versions.set(name, version);
    const [method, params] =
      version === 1
        ? ['didOpen', { textDocument: { uri, version, text, languageId: 'glsl' } }]
        : ['didChange', { textDocument: { uri, version }, contentChanges: [{ text }] }];
    void connection.sendNotification(`textDocument/${method}`, params);
  }

  /** The verdict on the file's latest text. */
  function verdict(name: string) {
    const isLatest = ({ uri, version }) => uri === uriOf(name) && version === versions.get(name);
    return glisten.until(() => published.find(isLatest));
  }

  async function messages(name: string, text: string) {
    type(name, text);
    return (await verdict(name)).diagnostics.map(({ message }) => message);
  }

  return { glisten, connection, published, uriOf, type, verdict, messages };
}
