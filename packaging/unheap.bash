# shellcheck shell=bash
# Completion for unheap. Commands and options come from the program's own help, so they are always those installed.

_unheap() {
  local program=$1 current=$2 previous=$3 words
  # Bash splits --option=value at the sign.
  if [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ $current == = ]]; then
    current=
  fi

  case $previous in
    --engine) words='auto search learn shape horn seahorn tricera' ;;
    --target) words='tricera seahorn chc normalized smt' ;;
    --encoding) words='R RW RWf RWm space trace' ;;
    --preset) words='paper extensions engines' ;;
    --expect) words='safe unsafe' ;;
    --inputs) words='arrays seed' ;;
    --drop) words='in cnt in,cnt' ;;
    --data-model) words='ILP32 LP64' ;;
    --property)
      words='unreach-call valid-deref valid-free valid-memtrack valid-memsafety valid-memcleanup no-overflow all'
      ;;
    *)
      if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p')"
      elif [[ $current == -* && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *' -- '* ]]; then
        words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--\?[a-z-]\+\).*/\2/p')
      fi
      ;;
  esac
  # With no match, Bash completes file names.
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _unheap unheap
