#!/usr/bin/env bash
# usage, as root: one-node.sh COMMAND...
# Runs COMMAND beside a throw-away Slurm that has its own network and its own /etc/slurm.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
    for tool in slurmctld slurmd munged ip; do
        command -v "$tool" >/dev/null || {
            echo "$tool is missing: apt-get install slurm-wlm munge iproute2" >&2
            exit 2
        }
    done
    exec unshare --net --mount "$0" --inside "$@"
fi
shift

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with one address only, Slurm cannot resolve 127.0.0.1

home=$(mktemp -d)
chmod 755 "$home"
mkdir "$home/etc" "$home/state" "$home/spool"
host=$(hostname --short)
printf '%s\n' CgroupPlugin=cgroup/v1 CgroupAutomount=no >"$home/etc/cgroup.conf"
cat >"$home/etc/slurm.conf" <<CONF
ClusterName=orderupto
SlurmctldHost=$host(127.0.0.1)
NodeName=node NodeHostname=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=all Nodes=node Default=YES State=UP
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny

SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/controller.pid
SlurmdPidFile=$home/node.pid

ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
ReturnToService=2
MailProg=/bin/true
# Without accounting, squeue is the only record of a finished job.
MinJobAge=3600
CONF
# SLURM_CONF would not do: Snakemake's job step drops it before calling srun.
mount --bind "$home/etc" /etc/slurm

stop() {
    scancel --me || true
    jobs -p | xargs --no-run-if-empty kill
    wait
    rm -rf "$home"
}
trap stop EXIT

wait_until() {
    for _ in {1..60}; do "$@" && return; sleep 0.5; done
    cat "$home"/*.log >&2
    return 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

mungekey --create --keyfile="$home/munge.key"
munged --foreground --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed" &>"$home/munge.log" &
wait_until test -S "$home/munge.socket"
slurmctld -D &>"$home/controller.log" &
slurmd -D -N node &>"$home/node.log" &
wait_until node_is_idle

timeout 900 "$@"
