# What the checkout's launcher and the distribution's share. They source it.
# OTOL_JAVA_OPTS adds options for the JVM, such as -Xmx8g, and OTOL_CLASSPATH more jars, such as a login plug-in.

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
jvm=(-XX:-UsePerfData -Xlog:disable -Xshare:auto -Dfile.encoding=UTF-8
  --add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED)
# Java 24 and later warn of RocksDB's native code and of Flink's use of Unsafe. Java 17 takes both in this spelling.
jvm+=(--enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow)

fail() {
  echo "otol: $*" >&2
  exit 1
}

command -v "$java" >/dev/null || fail "Java is missing: install Java 17 or later, or set JAVA_HOME"

check_java() {
  [[ $("$java" -version 2>&1) =~ \ version\ \"([0-9]+) ]] && ((BASH_REMATCH[1] >= 17)) ||
    fail "Java 17 or later is needed, and $java is older"
}

# Usage: start CLASSPATH [WORD...]
start() {
  local classpath=$1 extra scratch jars jar
  shift
  IFS=: read -ra jars <<<"${OTOL_CLASSPATH:-}"
  for jar in ${jars[@]+"${jars[@]}"}; do
    [[ -z $jar ]] && continue
    [[ -e ${jar%\*} || $jar == '*' ]] || fail "OTOL_CLASSPATH: there is no $jar"
    classpath+=:$jar
  done
  # Java reads arguments and file names in the locale's encoding, which in a bare container is ASCII.
  [[ ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} =~ ^(C|POSIX)$ ]] && export LC_ALL=C.UTF-8
  [[ -t 1 ]] && jvm+=(-Dotol.stdout.terminal=true)
  [[ -t 2 ]] && jvm+=(-Dotol.stderr.terminal=true)
  read -ra extra <<<"${OTOL_JAVA_OPTS:-}"
  scratch=$(mktemp -d "${TMPDIR:-/tmp}/otol.XXXXXX")
  exec "$java" "${jvm[@]}" -Djava.io.tmpdir="$scratch" -Dotol.scratch="$scratch" \
    ${extra[@]+"${extra[@]}"} -cp "$classpath" io.otol.flink.internal.cli.Main "$@"
}
