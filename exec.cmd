@rem `npm start` uses the POSIX shell's exec, so that signals reach wikiflow. cmd.exe has none.
@%*
