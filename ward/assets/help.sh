#!/bin/sh
# Usage: help.sh CMARK GUIDE   Prints the nurse's guide as a page that needs no sign-in or database.
set -eu
cat <<'END'
<!DOCTYPE html>
<html lang='en'>
<head>
<meta charset='utf-8'>
<meta name='viewport' content='width=device-width,initial-scale=1'>
<title>Help - breathd ward</title>
<link rel='icon' href='/icon.svg'>
<link rel='stylesheet' href='/ward.css'>
<link rel='stylesheet' href='/help.css'>
</head>
<body>
<header class='top'><a class='brand' href='/'><img src='/icon.svg' alt=''>breathd <span>ward</span></a>
<a href='/'>Back to the start</a></header>
<main>
END
"$1" "$2"
printf '</main>\n</body>\n</html>\n'
