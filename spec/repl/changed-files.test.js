// What the REPL makes of files that change between inputs.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith, writeFiles } from '../support/files.js';
import { replOnPipes } from '../support/repl.js';

const test = suite('changed files in the REPL');
const answer = (n) => `fun answer() : int\n  ${n}\nend\n`;

async function inRepl(files, talk) {
  const cwd = folderWith(files);
  const repl = replOnPipes({ cwd });
  try {
    await talk(repl, cwd);
  } finally {
    repl.child.stdin.end();
  }
  assert.is(await repl.status, 0);
}

test('a module that was missing is found once it is written', () =>
  inRepl({}, async (repl, cwd) => {
    await repl.say('import Late\n', 'module/not-found');
    writeFiles(cwd, { 'Late.enc': answer(7) });
    await repl.say('import Late\nanswer()\n', '7 : int');
  }));

test('a link that is given another target is followed again', () =>
  inRepl({ 'one/Linked.enc': answer(1), 'two/Linked.enc': answer(2) }, async (repl, cwd) => {
    for (const [index, folder] of ['one', 'two'].entries()) {
      rmSync(join(cwd, 'Linked.enc'), { force: true });
      symlinkSync(join(folder, 'Linked.enc'), join(cwd, 'Linked.enc'));
      await repl.say(':load Linked.enc\nanswer()\n', `${index + 1} : int`);
    }
  }));

test('an edit that is undone leaves the types of a module as they were', () => {
  const text = 'class Box\nend\n\nfun open(box : Box) : int\n  5\nend\n';
  return inRepl({ 'Boxes.enc': text }, async (repl, cwd) => {
    await repl.say(':load Boxes.enc\nval box = new Box\n1\n', '1 : int');
    writeFiles(cwd, { 'Boxes.enc': `${text}fun (` });
    await repl.say(':load Boxes.enc\n', 'error[syntax/');
    writeFiles(cwd, { 'Boxes.enc': text });
    await repl.say(':load Boxes.enc\nopen(box)\n', '5 : int');
  });
});

test.run();
