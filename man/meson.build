scdoc = find_program('scdoc', native: true)

sections = []
foreach name : run_command('sh', '-c', 'cd breathctl; ls | grep -v -e head -e tail', check: true).stdout().split()
  sections += 'breathctl' / name
endforeach

pages = {
  'breathctl.1': ['breathctl/head.scd', sections, 'breathctl/tail.scd'],
  'breathd.8': 'breathd.8.scd',
  'breathd.yaml.5': 'breathd.yaml.5.scd',
}
foreach page, parts : pages
  custom_target(
    input: parts,
    output: page,
    command: [find_program('build.sh'), scdoc, '@INPUT@'],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
  )
endforeach
