import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { completionScripts, completionsOf } from '../../cli/completion.ts';
import { createProgram } from '../../cli/program.ts';
import { shenasctl } from '../support/stack.ts';

const program = createProgram();
const offered = (line) => completionsOf(program, line.split(' ')).map((one) => one.split(/\s/)[0]);

test('commands, flags and their choices are completed', () => {
  assert.deepEqual(offered('impo'), ['import', 'imports']);
  assert.deepEqual(offered('autostart '), ['on', 'off']);
  assert.deepEqual(offered('help autos'), ['autostart']);
  assert.deepEqual(offered('up --port 0 --tls'), ['--tls-cert', '--tls-key']);
  assert.deepEqual(offered('completion '), ['bash', 'zsh', 'fish']);
  for (const flag of ['--format ', '--format=', '--format = '])
    assert.deepEqual(offered(`query ${flag}p`), ['parquet']);
});

test('nothing is offered where a file or a text belongs, and no hidden command', () => {
  for (const line of ['import ', 'up --tls-cert ', 'completion zsh ', 'nonsense ', 'desk', 'complete-'])
    assert.deepEqual(offered(line), [], line);
});

const shells = {
  bash: `. ./script; COMP_WORDS=(shenasctl device re); COMP_CWORD=2; _shenasctl; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: `source script; complete -C 'shenasctl device re'`,
  // zsh completes only on a terminal, so one is made, and what it shows is read back.
  zsh: `zmodload zsh/zpty; zpty shell zsh -f -i
    zpty -w shell 'autoload compinit; compinit -uD; . ./script'; zpty -wn shell $'shenasctl device re\\t'
    zpty -r shell shown '*revoke*'; print -r -- $shown`,
};

for (const [shell, script] of Object.entries(shells)) {
  const skip = spawnSync(shell, ['--version']).error && `${shell} is not installed`;
  test(`${shell} completes with its script`, { skip }, (t) => {
    const cwd = mkdtempSync(join(tmpdir(), 'shenas-completion-'));
    t.after(() => rmSync(cwd, { recursive: true }));
    symlinkSync(shenasctl, join(cwd, 'shenasctl'));
    writeFileSync(join(cwd, 'script'), completionScripts[shell]);
    const env = {
      ...process.env,
      PATH: cwd + delimiter + process.env.PATH,
      XDG_CONFIG_HOME: cwd,
      XDG_DATA_HOME: cwd,
    };
    const { stdout } = spawnSync(shell, ['-c', script], { cwd, env, encoding: 'utf8', timeout: 60_000 });
    assert.match(stdout, /rename[^]*revoke/);
    assert.doesNotMatch(stdout, /invite/);
  });
}
