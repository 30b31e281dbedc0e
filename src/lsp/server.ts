import { createConnection, TextDocumentSyncKind, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { SourceSettings } from '../engine/settings.ts';
import { complete } from './completion.ts';
import { Diagnoser } from './diagnoser.ts';
import { definition, documentSymbols, hover } from './navigation.ts';
import { type Scope, scopeOf } from './scope.ts';
import { pathOfUri, Workspace } from './workspace.ts';

/** Answers an editor on standard input and output, and ends the process when it leaves. */
export function serve(sources: SourceSettings): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace(sources);
  const diagnoser = new Diagnoser(workspace, connection);

  connection.onInitialize(({ workspaceFolders, rootUri }) => {
    sources.cwd = pathOfUri(workspaceFolders?.[0]?.uri ?? rootUri ?? '') ?? sources.cwd;
    return {
      serverInfo: { name: 'glisten' },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        completionProvider: { triggerCharacters: ['"', '<', '/'] },
        hoverProvider: true,
        definitionProvider: true,
        documentSymbolProvider: true,
      },
    };
  });

  documents.onDidOpen(({ document }) => {
    workspace.open(document);
    diagnoser.regroup();
  });
  documents.onDidChangeContent(({ document }) => diagnoser.changed(workspace.pathOf(document.uri)));
  documents.onDidSave(() => diagnoser.regroup());
  documents.onDidClose(({ document }) => {
    workspace.close(document);
    diagnoser.changed(workspace.pathOf(document.uri));
    diagnoser.regroup();
  });

  function inScope<Result>(uri: string, answer: (scope: Scope) => Result | undefined): Result | null {
    const path = workspace.pathOf(uri);
    const scope = scopeOf(workspace, path, diagnoser.layerOf(path));
    return (scope && answer(scope)) ?? null;
  }
  connection.onCompletion(({ textDocument, position, context }) =>
    inScope(textDocument.uri, (scope) => complete(scope, position, context?.triggerCharacter)),
  );
  connection.onHover(({ textDocument, position }) =>
    inScope(textDocument.uri, (scope) => hover(scope, position)),
  );
  connection.onDefinition(({ textDocument, position }) =>
    inScope(textDocument.uri, (scope) => definition(scope, position, workspace)),
  );
  connection.onDocumentSymbol(({ textDocument }) =>
    inScope(textDocument.uri, ({ file }) => documentSymbols(file, textDocument.uri)),
  );

  documents.listen(connection);
  connection.listen();
}
