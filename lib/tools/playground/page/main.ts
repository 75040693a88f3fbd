/** The playground's page. */
import { count } from '../../../diagnostics/wording.ts';
import type { Answer, Assets } from '../protocol.ts';
import { Compiler } from './compiler.ts';
import { byId, enableTabs, html } from './dom.ts';
import { Editor, scriptView } from './editor.ts';
import { fromFragment, LinkError, seedOf, toFragment } from './link.ts';
import { Output } from './output.ts';
import { Picture } from './picture.ts';
import { type Ending, Sandbox } from './sandbox.ts';

/** The number is that of the format, which is just the text. */
const DRAFT = 'encorec-playground/1';
const NO_SCRIPT = '// Run the program to see what it is compiled to.\n';

const assets = JSON.parse(byId('assets').textContent) as Assets;
const examples = byId<HTMLSelectElement>('examples');
const seedField = byId<HTMLInputElement>('seed');
const stopButton = byId<HTMLButtonElement>('stop');

const compiler = new Compiler(assets.compiler);
const sandbox = new Sandbox(assets);
const editor = new Editor(byId('editor'), {
  check: async (source) => (await compiler.ask({ task: 'check', source }))?.problems ?? [],
  onEdit() {
    examples.selectedIndex = 0;
    forgetLink();
    withStorage((storage) => storage.setItem(DRAFT, editor.text));
  },
});
const output = new Output(byId('output'), (line, column) => editor.goTo(line, column));
const picture = new Picture(byId('picture'));
const showScript = scriptView(byId('script'));

/** Each run, and each stop, makes the run before it void. */
let runs = 0;

/** A browser may be set to keep nothing. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function forgetLink(): void {
  if (location.hash) history.replaceState(null, '', location.href.split('#')[0]);
}

function say(tone: 'busy' | 'good' | 'bad' | 'plain', text: string): void {
  Object.assign(byId('status'), { className: tone, textContent: text });
}

/** The button stays in the order of the Tab key, so that the focus is never lost with it. */
function setBusy(isBusy: boolean): void {
  stopButton.setAttribute('aria-disabled', String(!isBusy));
}

function reset(): number {
  sandbox.stop();
  setBusy(false);
  output.clear();
  picture.clear();
  showScript(NO_SCRIPT);
  return ++runs;
}

function showProblems(answer: Answer | undefined): void {
  if (!answer) return say('bad', 'The compiler stopped');
  for (const { rendered } of answer.problems) output.printColoured(`${rendered}\n`);
  output.show(false);
  const errors = answer.problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) say('bad', count(errors, 'error'));
}

function showEnding(ending: Ending): void {
  if (ending.how === 'stopped') say('plain', 'Stopped');
  else if (ending.how === 'flooded') say('bad', 'Stopped: too much output');
  else if (ending.how === 'fault') say('bad', 'Ended with a fault');
  else if (ending.how === 'deadlock') say('bad', 'Deadlock');
  else if (ending.how === 'finished' && ending.status !== 0) say('bad', `Exited with status ${ending.status}`);
  else say('good', 'Finished');
}

async function run(): Promise<void> {
  const seed = seedOf(seedField.value.trim());
  if (seed === undefined && seedField.value.trim()) return say('bad', 'A seed is a number from 0 to 4294967295');
  const number = reset();
  setBusy(true);
  say('busy', 'Compiling');
  const answer = await compiler.ask({ task: 'compile', source: editor.text });
  if (number !== runs) return;
  showProblems(answer);
  if (answer?.compiled) {
    showScript(answer.compiled.module);
    say('busy', 'Running');
    const ending = await sandbox.run(
      answer.compiled.script,
      { seed },
      { print: (stream, text) => output.print(stream, text), trace: (event) => picture.add(event) },
    );
    if (number !== runs) return;
    output.show();
    picture.draw();
    showEnding(ending);
  }
  setBusy(false);
}

function stop(): void {
  if (stopButton.getAttribute('aria-disabled') === 'true') return;
  runs += 1;
  compiler.stop();
  sandbox.stop();
  setBusy(false);
  say('plain', 'Stopped');
}

function shuffle(): void {
  seedField.value = String(Math.floor(Math.random() * 10_000));
  void run();
}

async function format(): Promise<void> {
  const source = editor.text;
  const answer = await compiler.ask({ task: 'format', source });
  if (editor.text !== source) return;
  if (answer?.formatted === undefined) {
    reset();
    showProblems(answer);
  } else if (answer.formatted !== source) editor.rewrite(answer.formatted);
}

async function share(): Promise<void> {
  history.replaceState(null, '', await toFragment({ source: editor.text, seed: seedOf(seedField.value.trim()) }));
  try {
    await navigator.clipboard.writeText(location.href);
    say('plain', 'Link copied');
  } catch {
    say('plain', 'The link is in the address bar');
  }
}

function showExample(index: number): void {
  examples.selectedIndex = index + 1;
  seedField.value = '';
  editor.load(assets.examples[index]!.source);
  void run();
}

/** Somebody else's program is shown, and waits to be run. Tells whether there was one. */
async function openLink(): Promise<boolean> {
  const shared = await fromFragment(location.hash);
  if (!shared) return false;
  reset();
  examples.selectedIndex = 0;
  seedField.value = String(shared.seed ?? '');
  editor.load(shared.source);
  say('plain', 'A shared program: press Run');
  return true;
}

function showLinkError(error: unknown): void {
  if (!(error instanceof LinkError)) throw error;
  say('bad', error.message);
}

async function start(): Promise<void> {
  reset();
  const draft = withStorage((storage) => storage.getItem(DRAFT));
  if (draft) editor.load(draft);
  if (!(await openLink()) && !draft) showExample(0);
}

examples.append(...assets.examples.map(({ title }) => html('option', {}, title)));
examples.addEventListener('change', () => {
  forgetLink();
  showExample(examples.selectedIndex - 1);
});
const actions = {
  run,
  stop,
  shuffle,
  format,
  share: () => share().catch(showLinkError),
  help: () => byId<HTMLDialogElement>('about').showModal(),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener('click', () => void action());
seedField.addEventListener(
  'keydown',
  ({ key, ctrlKey, metaKey }) => key === 'Enter' && !ctrlKey && !metaKey && void run(),
);
addEventListener('keydown', (event) => {
  const action = (event.ctrlKey || event.metaKey) && { 'Enter': run, '.': stop }[event.key];
  if (!action) return;
  event.preventDefault();
  void action();
});
addEventListener('hashchange', () => void openLink().catch(showLinkError));
enableTabs(byId('tabs'));
byId('licences').textContent = assets.licences;
start().catch(showLinkError);
