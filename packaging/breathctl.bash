# shellcheck shell=bash
# Bash completion for breathctl. Every word comes from its --help, so nothing here can go stale.

# A line for each command, of one word or two.
_breathctl_commands() {
    "$1" --help 2>/dev/null | sed -En 's/^  ([a-z][a-z-]*( [a-z][a-z-]*)?)  .*/\1/p'
}

# What may follow the words typed so far. Nothing means a file.
_breathctl_choices() {
    local program=$1 current=$2 previous=$3
    local -a typed=("${COMP_WORDS[@]:1:COMP_CWORD-1}") command
    local commands
    commands=$(_breathctl_commands "$program")

    if [ ${#typed[@]} -eq 0 ]; then
        cut -d ' ' -f 1 <<<"$commands"
        echo --help --version
        return
    elif grep -qxF -- "${typed[0]}" <<<"$commands"; then
        command=("${typed[0]}")
    elif grep -qxF -- "${typed[*]:0:2}" <<<"$commands"; then
        command=("${typed[@]:0:2}")
    else
        awk -v first="${typed[*]}" '$1 == first { print $2 }' <<<"$commands"
        return
    fi

    "$program" "${command[@]}" --help 2>/dev/null | awk -v current="$current" -v last="$previous" '
        current ~ /^-/ && /^  --/ { print $1 }
        current !~ /^-/ && $1 == last && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }'
}

_breathctl() {
    local current=$2 previous=$3
    # Bash splits --format=json into three words.
    if [ "$previous" = = ]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    mapfile -t COMPREPLY < <(
        compgen -W "$(_breathctl_choices "$1" "$current" "$previous")" -- "$current"
    )
}

complete -o default -F _breathctl breathctl
