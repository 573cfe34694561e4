# Hands a call of mu to the socket of agent-calls.ts, and exits as that call does. Perl starts twenty times faster than Node.
use Socket;
my ($path, $entry, @args) = @ARGV;
undef $/;
# Only a call that reads its input may wait for the end of it.
my $input = grep({ m{(^|=)(-|cli|/dev/stdin)$} } @args) ? <STDIN> : "";
socket(my $socket, AF_UNIX, SOCK_STREAM, 0);
connect($socket, pack_sockaddr_un($path)) or die "The test has ended: $!\n";
my @fields = map { unpack "H*", $_ } $entry, $input, join("\0", @args), map { "$_=$ENV{$_}" } keys %ENV;
select $socket;
$| = 1;
print join(",", @fields), "\n";
my ($code, $stdout, $stderr) = split /,/, <$socket>;
print STDOUT pack "H*", $stdout;
print STDERR pack "H*", $stderr;
exit($code // 1);
