// The built command behind a real sshd, which the tests start on loopback with throwaway keys.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { commandLink, ROOT, succeeds } from '../support/command.ts';
import { controlled, MID_WRITE } from '../support/controlled.ts';
import { freePort } from '../support/free-port.ts';
import { largeTable } from '../support/large.ts';
import { testWith } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { KEY, terminal } from '../support/terminal.ts';

const SSHD = '/usr/sbin/sshd';
const test = testWith("Debian's openssh-server", `test -x ${SSHD} && which ssh`);
const DBFDESK = `'${process.execPath}' '${commandLink()}'`;

/** Gives the start of an ssh command line. */
async function server(moreConfig = '') {
  const [home, port] = [scratch(), await freePort()];
  for (const name of ['host', 'user'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(home, name)]);
  writeFileSync(join(home, 'known'), `[127.0.0.1]:${port} ${readFileSync(join(home, 'host.pub'), 'utf8')}`);
  writeFileSync(
    join(home, 'config'),
    `ListenAddress 127.0.0.1:${port}\nHostKey ${home}/host\nAuthorizedKeysFile ${home}/user.pub\nPidFile none
StrictModes no\nUsePAM no\nPasswordAuthentication no\nSetEnv XDG_CONFIG_HOME=${process.env.XDG_CONFIG_HOME}\n${moreConfig}\n`,
  );
  // As root, sshd wants the empty folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true });
  const sshd = spawn(SSHD, ['-D', '-e', '-f', join(home, 'config')]);
  onTestFinished(() => void sshd.kill());
  let log = '';
  sshd.stderr.on('data', (text) => (log += text));
  await expect.poll(() => log).toContain('listening');
  return `ssh -F none -o BatchMode=yes -o IdentitiesOnly=yes -o IdentityAgent=none -o UserKnownHostsFile=${home}/known -i ${home}/user -p ${port} ${userInfo().username}@127.0.0.1`;
}

const isRunning = (folder: string) => spawnSync('pgrep', ['-f', `dbfdesk.cjs ${folder}`]).status === 0;
const hasEnded = (folder: string) => expect.poll(() => isRunning(folder)).toBe(false);

test('a query is saved and a record edited; an unsaved query outlives a dropped line', async () => {
  const [ssh, folder] = [await server(), shop()];
  const logIn = () => terminal(folder, `exec ${ssh} -t "${DBFDESK}" ${folder}/orders`);
  const user = logIn();
  await user.shows('READY');
  user.send(`${KEY.right.repeat(5)}\r99\r/QNMANY\rMany\rQTY\r>\r90\rDone\r${KEY.save}`);
  await user.shows('MANY: Many');
  user.send('/ARcustomer\rCUSTNO\r/QNOHIO\rIn Ohio\rSTATE\rmatches\rOH\rDone\r');
  await user.shows('customer->STATE');
  user.pty.kill('SIGKILL');
  await hasEnded(folder);
  expect(
    succeeds(folder, 'list', 'orders', '--query', 'MANY', '--fields', 'RECNO(),QTY', '--format', 'csv'),
  ).toMatch(/\n1,99\n$/);

  const again = logIn();
  await again.shows('Go on with the query OHIO?');
  again.send(`\r${KEY.save}`);
  await again.shows('OHIO: In Ohio');
  again.send('/E');
  await again.ends();
  expect(succeeds(folder, 'query', 'show', 'orders', 'OHIO')).toContain('STATE');
  expect(readdirSync(join(process.env.XDG_CONFIG_HOME!, 'dbfdesk/unsaved'))).toEqual([]);
});

test('a line that drops in the middle of a change leaves the table whole and unlocked', async () => {
  const [ssh, folder] = [await server(), largeTable(200_000)];
  const before = readFileSync(join(folder, 'big.dbf'));
  const command = controlled(MID_WRITE);
  const user = terminal(folder, `exec ${ssh} -t "${command.line}" ${folder}/big`);
  await user.shows('QTY');
  user.send('/RBDy\r');
  await command.pauses();
  expect(readFileSync(join(folder, 'big.dbf')).includes('*  1plain')).toBe(true);
  user.pty.kill('SIGKILL');
  await hasEnded(folder);
  expect(readdirSync(folder)).toEqual(['big.dbf']);
  expect(readFileSync(join(folder, 'big.dbf')).equals(before)).toBe(true);
  succeeds(folder, 'replace', 'big', '--set', 'QTY=2', '--all', '--setting', 'reprocess=0');
});

test("the manual's account that may only look has no shell, and writes no file", async () => {
  const folder = shop({ 'shot.keys': 'screen shot.txt' });
  const [, recipe] = /```text\n(Match User [^]*?)```/.exec(readFileSync(join(ROOT, 'docs/ssh.md'), 'utf8'))!;
  const ssh = await server(
    recipe
      .replace(/User \w+/, `User ${userInfo().username}`)
      .replace('/usr/local/bin/dbfdesk', DBFDESK)
      .replace('/srv/shop', folder),
  );
  const files = readdirSync(folder);
  const user = terminal(folder, `exec ${ssh} -t touch ${folder}/escaped`);
  await user.shows('Open a table');
  const refused = async (keys: string, reason: string) => {
    user.send(keys);
    await user.shows(reason);
    user.send('\r');
    await expect.poll(user.screen).not.toContain(reason);
  };
  await refused(`orders\r${KEY.suspend}/VSerrorlog\r${folder}/made.log\r\x03/RD`, 'No table can be changed');
  await refused('/MR', 'No macro can be saved');
  await refused('/MPshot\r', 'stopped at shot.keys:1');
  user.send('/E');
  await user.ends();
  expect(readdirSync(folder)).toEqual(files);
  expect(existsSync(join(process.env.XDG_CONFIG_HOME!, 'dbfdesk'))).toBe(false);
});
