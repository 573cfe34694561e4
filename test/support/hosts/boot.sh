# The first process of a test's host, in new namespaces. It lasts until its input ends, and the host ends with it.
# Arguments: the host's folder, its name, and then each path that it sees of this machine, after `ro` or `rw`.
set -eu
folder=$1 root=$1/root
hostname "$2"
shift 2

bind() {
  if [ -d "$2" ]; then mkdir -p "$root$3"; else mkdir -p "$root${3%/*}" && : >> "$root$3"; fi
  mount -n --rbind "$2" "$root$3"
  [ "$1" = rw ] || mount -n -o remount,bind,ro "$root$3"
}

mount -n -t tmpfs -o mode=755 none "$root"
cp -a "$folder/system/." "$root"
mkdir -p "$root/proc" "$root/dev/pts" "$root/run" "$root/var" "$root/.old"
mkdir -m 1777 "$root/tmp" "$root/var/tmp" "$root/dev/shm"
mount -n -t proc none "$root/proc"
mount -n -t devpts -o newinstance,ptmxmode=666,mode=620 none "$root/dev/pts"
ln -s pts/ptmx /proc/self/fd "$root/dev"
ln -s fd/0 "$root/dev/stdin"
ln -s fd/1 "$root/dev/stdout"
ln -s fd/2 "$root/dev/stderr"
for device in null zero full random urandom tty; do bind rw "/dev/$device" "/dev/$device"; done
bind rw "$folder/home" /home/dev
bind rw "$folder/rig" /rig
while [ $# -gt 0 ]; do
  bind "$1" "$2" "$2"
  shift 2
done
# A log-in that is not interactive has every program but Node, as when that comes from nvm.
mkdir -p "$root/opt/plain"
ln -s /usr/bin/* "$root/opt/plain"
rm -f "$root/opt/plain/node" "$root/opt/plain/nodejs"
! command -v ip > /dev/null || ip link set lo up

cd "$root"
pivot_root . .old
umount -n -l /.old
# sshd works without privileges only if it is not root. With SIGCHLD ignored, the kernel reaps the orphans.
exec unshare --map-user=1000 --map-group=1000 /bin/sh -c 'echo up; exec env --ignore-signal=CHLD cat'
