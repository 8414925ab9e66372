// Starts `qscm lsp`, which does all but the colours.
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration('qscm').get('path'), args: ['lsp'] };
  client = new LanguageClient('qscm', server, {
    documentSelector: [{ language: 'qscm' }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher('**/*.qscm') },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
