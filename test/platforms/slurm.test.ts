import { chmodSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { contentsOf, finishedIn, renderOk } from '../render/support.ts';
import {
  defer,
  descendants,
  fill,
  GLISTEN,
  RunningProcess,
  run,
  runOk,
  signal,
  tempDir,
  until,
  writeFiles,
} from '../support/index.ts';

const config = (dir) => `
ClusterName=test
SlurmctldHost=farm(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${dir}/munge
StateSaveLocation=${dir}/state
SlurmdSpoolDir=${dir}/spool-%n
SlurmctldPidFile=${dir}/slurmctld.pid
SlurmdPidFile=${dir}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=n1 NodeAddr=127.0.0.1 Port=7001 CPUs=4 RealMemory=4096
NodeName=n2 NodeAddr=127.0.0.1 Port=7002 CPUs=4 RealMemory=4096
PartitionName=all Nodes=n1,n2 Default=YES State=UP
`;

/** Slurm listens on every interface, so it gets a network of its own. All its processes end with this script. */
const CLUSTER = `set -e
hostname farm
ip link set lo up
# The resolver gives no IPv4 address on a machine that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
/usr/sbin/mungekey --keyfile key
/usr/sbin/munged --foreground --force --origin 127.0.0.1 --socket "$PWD/munge" --key-file key --pid-file pid --seed-file seed &
until [ -S munge ]; do sleep 0.05; done
/usr/sbin/slurmctld -D &
/usr/sbin/slurmd -D -N n1 &
/usr/sbin/slurmd -D -N n2 &
echo ready
wait`;

let cluster: RunningProcess;
let env: NodeJS.ProcessEnv;

const inCluster = (...command) => ['--target', `${cluster.pid}`, '--net', '--uts', ...command];

beforeAll(async () => {
  expect(process.getuid(), 'Slurm and its namespaces need root').toBe(0);
  const dir = tempDir();
  writeFiles(dir, { 'slurm.conf': config(dir), 'plugstack.conf': '' });
  mkdirSync(join(dir, 'bin'));
  chmodSync(GLISTEN, 0o755);
  symlinkSync(GLISTEN, join(dir, 'bin', 'glisten'));
  env = { SLURM_CONF: join(dir, 'slurm.conf'), PATH: join(dir, 'bin') + delimiter + process.env.PATH };
  const namespaces = ['--net', '--uts', '--pid', '--fork', '--mount-proc', '--kill-child'];
  cluster = new RunningProcess('unshare', [...namespaces, 'sh', '-c', CLUSTER], { cwd: dir, env });
  defer(() => cluster.stop('SIGKILL'));
  await cluster.until(() => cluster.stdout.includes('ready'));
  const states = async () => (await run('nsenter', inCluster('sinfo', '-hN', '-o', '%t'), { env })).stdout;
  await cluster.until(async () => (await states()) === 'idle\nidle\n', { intervalMs: 200 });
});

const slurm = (cwd, ...command) => runOk('nsenter', inCluster(...command), { cwd, env });

/** Submits the recipe as it is. Each task takes a whole node. */
async function submit(cwd, array, ...args) {
  const recipe = bundled('examples/farm/slurm.sbatch');
  const id = (await slurm(cwd, 'sbatch', '--parsable', `--array=${array}`, recipe, ...args)).trim();
  const list = (states, format) => slurm(cwd, 'squeue', '-hr', '-j', id, '-t', states, '-o', format);
  return async () => {
    await until(async () => (await list('PENDING,RUNNING,COMPLETING', '%i')) === '', { intervalMs: 200 });
    const tasks = (await list('all', '%T %N')).trim().split('\n').sort();
    const logs = finishedIn(cwd).filter((name) => name.endsWith('.log'));
    return { tasks, log: logs.map((name) => readFileSync(join(cwd, name), 'utf8')).join('') };
  };
}

const LAYER = "ana's é trails.glsl";
const TRAILS = fill(
  '0.9 * texture(backbuffer, gl_FragCoord.yx / 16.0).rgb + 0.1 * vec3(rand, gl_FragCoord.x / 16.0)',
  'uniform sampler2D backbuffer; uniform vec2 rand;',
);
const FEEDBACK = ['--backbuffer', '--size', '16x16', LAYER];

test('two nodes render a feedback shader as one machine does', async () => {
  const cwd = tempDir({ [LAYER]: TRAILS });
  const { tasks, log } = await (await submit(cwd, '0-2', '20', '--out', 'farm/%02d.png', ...FEEDBACK))();
  expect([...new Set(tasks)], log).toEqual(['COMPLETED n1', 'COMPLETED n2']);
  await renderOk(cwd, '--frames 20 --out whole/%02d.png', ...FEEDBACK);
  expect(contentsOf(cwd, 'farm')).toEqual(contentsOf(cwd, 'whole'));
});

test('and a take, shared among tasks whose numbers are not in a row', async () => {
  const cwd = tempDir();
  const flags = ['--replay', bundled('test/take/version-1'), '--size', '16x16', '--fps', '10'];
  await renderOk(cwd, '--out whole/%02d.png', ...flags);
  const whole = contentsOf(cwd, 'whole');
  expect(new Set(Object.values(whole)).size).toBeGreaterThan(3);
  const frames = `${Object.keys(whole).length}`;
  const { log } = await (await submit(cwd, '3-7:4', frames, '--out', 'farm/%02d.png', ...flags))();
  expect(contentsOf(cwd, 'farm'), log).toEqual(whole);
});

test('a task that is killed is made good by submitting the same job again', async () => {
  const cwd = tempDir({ [LAYER]: TRAILS });
  // So many that the task is far from done when its first frame is seen.
  const FRAMES = 2000;
  const job = ['0-1', `${FRAMES}`, '--out', 'farm/%04d.tga', ...FEEDBACK];
  const firstRun = await submit(cwd, ...job);
  const isFirstTask = ({ args }) => args.includes(`1-${FRAMES / 2}`);
  const { pid } = await cluster.until(() => descendants(cluster.pid).find(isFirstTask));
  await cluster.until(() => finishedIn(cwd, 'farm').includes('0001.tga'), { intervalMs: 2 });
  signal(pid, 'SIGKILL');
  expect((await firstRun()).tasks.map((task) => task.split(' ')[0])).toEqual(['COMPLETED', 'FAILED']);
  expect(finishedIn(cwd, 'farm').length).toBeLessThan(FRAMES);

  const { log } = await (await submit(cwd, ...job))();
  await renderOk(cwd, `--frames ${FRAMES} --out whole/%04d.tga`, ...FEEDBACK);
  const frames = (folder) =>
    finishedIn(cwd, folder).map((name) => readFileSync(join(cwd, folder, name), 'hex'));
  expect(frames('farm'), log).toEqual(frames('whole'));
});
