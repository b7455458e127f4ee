oxygen_sim = files(
  'oxygen.c',
  'oxygen_life.c',
  'oxygen_machine.c',
  'oxygen_tube.c',
)
sources = oxygen_sim + files(
  'belts.c',
  'infant.c',
  'infant_score.c',
  'oximeter.c',
  'pap.c',
  'pap_sleeper.c',
  'patient.c',
  'shutter.c',
)
uses = [base]
