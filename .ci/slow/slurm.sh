#!/usr/bin/env bash
# Runs the job array on a real one-node Slurm that listens on loopback only, and checks that the
# merged shards hold the same runs as one unsharded benchmark.
set -euo pipefail

need slurmctld slurmd slurm-client munge iproute2
unset WFCLAB_SAMPLES

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
  local status=$?
  ((status == 0)) || tail -n 20 "$work"/*.log "$work"/out*/*.log >&2 || true
  ((${#daemons[@]} == 0)) || kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap finish EXIT

await() {
  for _ in {1..240}; do
    "$@" && return
    sleep 0.5
  done
  echo "error: gave up waiting for: $*" >&2
  return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

mkdir "$work/state" "$work/spool"
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=wfclab
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SchedulerParameters=sched_interval=1
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=1000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

# Slurm binds to the address of the host's name, so the daemons get a name of their own.
as_localhost=(unshare --uts sh -c 'hostname localhost && exec "$@"' sh)
mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2>"$work/munged.log" &
daemons+=($!)
await test -S "$work/munge.socket"
"${as_localhost[@]}" slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
"${as_localhost[@]}" slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)
await node_is_idle
listening=$(ss --no-header --listening --tcp --numeric '( sport = 26817 or sport = 26818 )')
diff <(awk '{ print $4 }' <<<"$listening" | sort) <(printf '127.0.0.1:%s\n' 26817 26818)

flags=(--suite study --sizes '6,8,10' --seeds 2 --strategies 'sweep,queue,par-queue' --threads '1,2')
scripts/slurm-submit.sh 3 "$work/out put" "${flags[@]}"
await queue_is_empty
# Slurm writes all of a node's memory as 0.
shown=$(scontrol --oneliner show job)
grep -q 'JobName=wfclab-bench .* MinMemoryNode=0 ' <<<"$shown"

"$WFCLAB" bench "${flags[@]}" --out "$work/whole" >/dev/null
# The workload, strategy, threads, seed, status and output hash of every run.
runs() { tail --quiet --lines=+2 "$@" | cut -d, -f1-5,13 | sort; }
diff <(runs "$work/out put"/shard-{1,2,3}/runs.csv) <(runs "$work/whole/runs.csv")
grep -q '^48 timed runs of 6 workloads' "$work/out put/report.md"

rm -r "$work/out put/shard-2"
"$WFCLAB" report "$work/out put" >/dev/null 2>&1
grep -q 'Shards are missing: 2/3' "$work/out put/report.md"
echo "The job array ran on Slurm, and its shards merged."

# Six windows of a world, each from a job of its own, are the one that covers them all.
WFCLAB_AT=-70,9000000000 sbatch --array=0-5 --output="$work/world-%a.log" \
  scripts/world.sbatch 3 50x40 "$work/map.txt" crypt --seed 7
await queue_is_empty
"$WFCLAB" generate crypt --seed 7 --size 150x80 --at=-70,9000000000 --out "$work/whole.txt"
for row in 0 1; do paste --delimiters='\0' "$work/map-$row"-{0,1,2}.txt; done | cmp - "$work/whole.txt"
echo "A world's windows were drawn on Slurm, and they join."
