// Runs the blocks marked `console run` in the docs, page by page, in a folder where the packed compiler is installed.
// Each `$ command` must print the lines under it, and succeed, or fail if its block is marked `fails`. A `$ cd` lasts.
// A block marked `file=PATH` is written when it is reached. ONLY=regexp selects pages.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { certificates, folderWith, root, writeFiles } from '../support/files.js';
import { installedProject, packedCompiler } from '../support/installed.js';
import { blocksOf } from '../support/markdown.js';

const test = suite('commands in the docs');
const only = new RegExp(process.env.ONLY ?? '');

function withCompiler() {
  const cwd = installedProject();
  return { cwd, bin: join(dirname(cwd), 'node_modules', '.bin'), settings: { npm_config_offline: 'true' } };
}

/** A newcomer has the tarball and nothing else, and npm's global folder is empty. */
function withTarball() {
  const prefix = folderWith();
  return {
    cwd: folderWith({ [basename(packedCompiler())]: readFileSync(packedCompiler()) }),
    bin: process.platform === 'win32' ? prefix : join(prefix, 'bin'),
    settings: {
      ...certificates,
      npm_config_prefix: prefix,
      npm_config_prefer_offline: 'true',
      npm_config_audit: 'false',
    },
  };
}

/** The pages call bundlers by name, as a script of a project that has installed them would. */
const tools = join(root, 'node_modules', '.bin');

for (const page of readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md') && only.test(name))) {
  const blocks = blocksOf(readFileSync(join(root, 'docs', page), 'utf8'));
  if (!blocks.some(({ attributes }) => attributes.includes('run'))) continue;
  test(page, () => {
    const { bin, settings, ...start } = page === 'getting-started.md' ? withTarball() : withCompiler();
    const env = { ...process.env, ...settings, PATH: [bin, tools, process.env.PATH].join(delimiter) };
    let { cwd } = start;
    for (const { file, attributes, body } of blocks) {
      if (file) writeFiles(cwd, { [file]: body });
      if (!attributes.includes('run')) continue;
      for (const [, command, output] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: 'utf8', input: '' });
        assert.is(status, attributes.includes('fails') ? 1 : 0, `${command}\n${stdout}${stderr}`);
        assert.fixture(stdout, output, command);
        if (/^cd \S+$/.test(command)) cwd = join(cwd, command.slice('cd '.length));
      }
    }
  });
}

test.run();
