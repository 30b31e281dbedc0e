const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration('glisten');
  const words = [settings.get('command'), 'lsp', '--stdio', ...settings.get('arguments')];
  // On Windows, npm installs a command as a batch file, which only a shell can start.
  const [command, ...args] = words[0].endsWith('.js') ? ['node', ...words] : words;
  client = new LanguageClient('glisten', 'Glisten', { command, args }, { documentSelector: ['glsl'] });
  return client.start();
};

exports.deactivate = () => client?.stop();
