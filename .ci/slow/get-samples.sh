#!/usr/bin/env bash
# Tries scripts/get-samples.sh on a local repository that is made from $WFCLAB_SAMPLES,
# $WFCLAB_HARD_SETS and $WFCLAB_MAPS.
set -euo pipefail

script=$PWD/scripts/get-samples.sh
samples=$(realpath "${WFCLAB_SAMPLES:?must name the standard samples}")
sets=$(realpath "${WFCLAB_HARD_SETS:?must name the hard sets}")
maps=$(realpath "${WFCLAB_MAPS:?must name the real maps}/poms")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

commit() {
  git -C source add --all
  git -C source -c user.name=ci -c user.email=ci@localhost commit --quiet --message "$1"
  git -C source rev-parse --short HEAD
}

# Runs the script, which must fail and say $1.
refused() {
  if "$script" "$2" 2>message; then
    echo "expected a refusal that says: $1" >&2
    exit 1
  fi
  grep --quiet "$1" message
}

git init --quiet source
cp -R "$samples"/{samples.xml,samples,tilesets} source
cp -R "$sets" source/runs
chmod -R u+w source
while read -r _ file; do
  mkdir -p "source/runs/${file%/*}"
  find "$maps" -name "${file##*/}" -exec cp {} "source/runs/$file" \;
done <"${script%/*}/real-maps.sha256"
echo "code" >source/Program.cs
echo "stray" >source/samples/notes.txt
good=$(commit "The samples")
echo "changed" >>source/samples/Chess.png
changed=$(commit "A later change")

export WFCLAB_SAMPLES_URL=file://$work/source WFCLAB_SAMPLES_COMMIT=$good
"$script"
diff --recursive --exclude facts.tsv "$samples" standard-samples
[[ ! -e hard-sets && ! -e real-maps ]]
export WFCLAB_HARD_SETS_URL=$WFCLAB_SAMPLES_URL WFCLAB_HARD_SETS_COMMIT=$good
"$script" | grep already
diff --recursive "$sets" hard-sets
diff --recursive "$maps" real-maps/poms
[[ $("$script" | grep --count already) == 3 ]]

mkdir taken && echo "mine" >taken/file
refused "does not hold" taken
[[ $(cat taken/file) == mine ]]
WFCLAB_SAMPLES_COMMIT=$changed refused "samples/Chess.png: FAILED" out/a
WFCLAB_SAMPLES_COMMIT=0000000 refused "no samples at commit" out/b
WFCLAB_SAMPLES_URL=$work/absent refused "cannot clone" out/c
[[ -z $(ls -A out) ]]
