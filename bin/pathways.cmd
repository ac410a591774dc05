@node "%~dp0pathways" %*
