# SEE ALSO

*breathd*(8), *breathd.yaml*(5)
