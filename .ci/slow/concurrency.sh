#!/usr/bin/env bash
# Model-checks the lock-free code, shows that the models notice when it is broken, and stresses
# every strategy on real threads.
set -euo pipefail

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT

# The models need only loom and three source files, so they are broken in a crate of their own.
mkdir -p "$copy/src/frontier" "$copy/tests"
cp -r solver-par/tests/loom "$copy/tests/"
cp Cargo.lock "$copy/"
{
  printf '[package]\nname = "models"\nedition = "2024"\n[workspace]\n[dev-dependencies]\n'
  grep '^loom' solver-par/Cargo.toml
} >"$copy/Cargo.toml"

restore() { (cd solver-par/src && cp --parents atomic.rs worklist.rs frontier/mail.rs "$copy/src/"); }

models() {
  cargo test --quiet --manifest-path "$copy/Cargo.toml" --target-dir "$TARGET/loom" --test loom "$@"
}

# must_notice MODEL FILE EDIT: the model has to fail once sed has made the edit.
must_notice() {
  local model=$1 file=$2 edit=$3
  restore
  sed -i "$edit" "$copy/src/$file"
  if cmp -s "solver-par/src/$file" "$copy/src/$file"; then
    echo "this edit no longer applies to $file: $edit" >&2
    exit 1
  fi
  models --no-run 2>"$copy/log" || { cat "$copy/log" >&2; exit 1; }
  if RUST_BACKTRACE=0 models -- "$model" >"$copy/log" 2>&1; then
    echo "the model $model passes although $file is broken by: $edit" >&2
    exit 1
  fi
  echo "$model notices: $edit"
}

restore
LOOM_MAX_PREEMPTIONS=4 models

must_notice racing_removals atomic.rs \
  's/word.fetch_and(allowed, Relaxed)/word.swap(word.load(Relaxed) \& allowed, Relaxed)/'
must_notice one_removal atomic.rs 's/\(fetch_and(allowed, Relaxed)\) & !allowed/\1/'
must_notice a_cell_is_queued_once atomic.rs \
  's/self.0\[cell\].swap(1, Release) == 0/(self.0[cell].load(Relaxed), self.0[cell].swap(1, Release)).0 == 0/'
must_notice a_removal_is_seen atomic.rs 's/swap(1, Release)/swap(1, Relaxed)/'
must_notice a_removal_is_seen atomic.rs 's/swap(0, Acquire)/swap(0, Relaxed)/'
must_notice a_removal_is_seen atomic.rs \
  's/self.0\[cell\].swap(1, Release)/self.0[cell].load(Relaxed) == 0 \&\& &/'
must_notice racing_bans frontier/mail.rs 's/bans.fetch_or(!allowed, /bans.swap(bans.load(Relaxed) | !allowed, /'
must_notice a_ban_is_taken frontier/mail.rs 's/(cell % 64), Release)/(cell % 64), Relaxed)/'
must_notice a_ban_is_taken frontier/mail.rs 's/swap(true, Release)/swap(true, Relaxed)/'
must_notice a_ban_is_taken frontier/mail.rs 's/swap(false, Acquire)/swap(false, Relaxed)/'
must_notice a_stripe_leaves frontier/mail.rs 's/fetch_and(!ours, Acquire)/swap(0, Acquire)/'
must_notice no_worker_leaves worklist.rs 's/self.pending.load(Acquire) == 0/true/'
must_notice no_worker_leaves worklist.rs 's/self.pending.load(Acquire)/self.pending.load(Relaxed)/'
must_notice no_worker_leaves worklist.rs \
  '/fetch_sub/d; s/if revise(cell)/self.pending.fetch_sub(1, Release); &/'
must_notice a_cell_narrowed_while_in_hand worklist.rs \
  '0,/lower(cell)/{/lower(cell)/d}; s/self.pending.fetch_sub/Waiting(\&self.flags).lower(cell); &/'
must_notice a_cell_that_two_workers_empty worklist.rs 's/revise(cell).is_break()/(revise(cell), false).1/'
must_notice a_stop_ends worklist.rs 's/self.0.store(true, Relaxed)/self.0.load(Relaxed)/'
must_notice a_stop_ends worklist.rs '/self.pending.store(0/d'

WFCLAB_STRESS_SEEDS=${WFCLAB_STRESS_SEEDS:-8} timeout 1800 \
  cargo test --release -p wfclab-par --test behaviour -- --ignored stress
