// In Clipper a command is a rule that calls functions. These are the commands that differ from those of the other
// dialects. Any command that no rule matches is read as in every dialect. A later rule is tried before an earlier one.

const SCOPE = '[FOR <for>] [WHILE <while>] [NEXT <count>] [RECORD <record>] [<rest: REST>] [ALL]';
const SCOPE_ARGUMENTS = '<{for}>, <{while}>, <count>, <record>, <.rest.>';

/** Matches a rule for one of the commands that came with Clipper. */
export const STANDARD_RULE =
  /^#\s*x?command\s+([@?!]|(ACCEPT|APPEND|AVERAGE|CALL|CANCEL|CLEAR|CLOSE|CLS|COMMIT|CONTINUE|COPY|COUNT|CREATE|DELETE|DIR|DISPLAY|DO|EJECT|END\w*|ERASE|FIND|GO|GOTO|INDEX|INPUT|JOIN|KEYBOARD|LABEL|LIST|LOCATE|MENU|NEXT|PACK|QUIT|READ|RECALL|REINDEX|RELEASE|RENAME|REPLACE|REPORT|RESTORE|RUN|SAVE|SEEK|SELECT|SET|SKIP|SORT|STORE|SUM|TEXT|TOTAL|TYPE|UNLOCK|UPDATE|USE|WAIT|ZAP)\b)/i;

/** The standard commands, each as the text of a #command. */
export const STANDARD_COMMANDS = `
? [<list,...>] => QOUT(<list>)
? ? [<list,...>] => QQOUT(<list>)
STORE <value> TO <first> [, <next>] => <first> := [<next> := ]<value>
@ <row>, <column> SAY <value> [PICTURE <picture>] [COLOR <color>] => DEVPOS(<row>, <column>); DEVOUTPICT(<value>, <picture>, <color>)
@ <row>, <column> GET <name> [PICTURE <picture>] [VALID <valid>] [WHEN <when>] [RANGE [<least>], [<most>]] [COLOR <color>] [SEND <message>] [MESSAGE <help>] => __ADDGET(GetList, _GET_(<name>, <"name">, <picture>, <{valid}>, <{when}>), <row>, <column>, <color>, <least>, <most>, <help>) [; ATAIL(GetList):<message>]
@ <row>, <column> SAY <value> [PICTURE <picture>] [COLOR <color>] GET <*rest*> => @ <row>, <column> SAY <value> [PICTURE <picture>] [COLOR <color>]; @ ROW(), COL() + 1 GET <rest>
@ <top>, <left>, <bottom>, <right> BOX <edges> [COLOR <color>] => DISPBOX(<top>, <left>, <bottom>, <right>, <edges>, <color>)
@ <top>, <left> TO <bottom>, <right> [<double: DOUBLE>] [COLOR <color>] => DISPBOX(<top>, <left>, <bottom>, <right>, IIF(<.double.>, 2, 1), <color>)
READ => READMODAL(GetList); GetList := {}
READ SAVE => READMODAL(GetList)
CLEAR GETS => READKILL(.T.); GetList := {}
CLEAR => CLS; GetList := {}
CLEAR MEMORY => __MCLEAR()
CLEAR ALL => CLOSE DATABASES; __MCLEAR()
KEYBOARD <keys> => __KEYBOARD(<keys>)
SET KEY <code> [TO] => SETKEY(<code>, NIL)
SET KEY <code> TO <!name!> => __SETKEY(<code>, <(name)>)
SET FUNCTION <number> [TO] [<keys>] => __SETFUNCTION(<number>, <keys>)
SET COLOR TO [<*colors*>] => SETCOLOR(#<colors>)
SET COLOR TO (<colors>) => SETCOLOR(<colors>)
SET COLOR TO <colors: &> => SETCOLOR(<(colors)>)
SET COLOUR TO [<*colors*>] => SET COLOR TO <colors>
SAVE SCREEN TO <name> => <name> := SAVESCREEN()
RESTORE SCREEN FROM <picture> => RESTSCREEN(,,,, <picture>)
SET DECIMALS TO => SET DECIMALS TO 0
USE <(table)> [VIA <driver>] [ALIAS <(alias)>] [<new: NEW>] [<alone: EXCLUSIVE>] [<shared: SHARED>] [<fixed: READONLY>] [INDEX <(first)> [, <(next)>]] => DBUSEAREA(<.new.>, <driver>, <(table)>, <(alias)>, IIF(<.shared.> .OR. <.alone.>, <.shared.>, NIL), <.fixed.>) [; __USEINDEX(<(first)>)] [; __USEINDEX(<(next)>)]
SET INDEX TO [<(first)> [, <(next)>]] [<more: ADDITIVE>] => IIF(<.more.>, NIL, ORDLISTCLEAR()) [; ORDLISTADD(<(first)>)] [; ORDLISTADD(<(next)>)]
SET ORDER TO [<order>] => ORDSETFOCUS(0 [+ <order>])
SET ORDER TO <order> => ORDSETFOCUS(<order>)
SET ORDER TO TAG <(tag)> [IN <(file)>] => ORDSETFOCUS(<(tag)>)
SET FILTER TO <condition> => __SETFILTER(<{condition}>, <"condition">)
GO <record> => DBGOTO(<record>)
GOTO <record> => DBGOTO(<record>)
GO TOP => DBGOTOP()
GOTO TOP => DBGOTOP()
GO BOTTOM => DBGOBOTTOM()
GOTO BOTTOM => DBGOBOTTOM()
SKIP => DBSKIP()
SKIP <count> => DBSKIP(<count>)
SKIP [<count>] ALIAS <area> => <area>->(DBSKIP(<count>))
SEEK <key> => DBSEEK(<key>)
FIND <*text*> => __FIND(<(text)>)
SEEK <key> SOFTSEEK => DBSEEK(<key>, .T.)
SET DELIMITERS TO [<*signs*>] =>
APPEND BLANK => DBAPPEND()
RECALL ${SCOPE} => DBEVAL({|| DBRECALL()}, ${SCOPE_ARGUMENTS})
RECALL => DBRECALL()
LIST <list,...> [<off: OFF>] ${SCOPE} => DBEVAL({|| __LISTROW(<.off.>, <list>)}, ${SCOPE_ARGUMENTS})
DISPLAY <list,...> [<off: OFF>] ${SCOPE} => DBEVAL({|| __LISTROW(<.off.>, <list>)}, ${SCOPE_ARGUMENTS})
DISPLAY <list,...> [<off: OFF>] => __LISTROW(<.off.>, <list>)
UNLOCK => DBUNLOCK()
PACK => __DBPACK()
ZAP => __DBZAP()
ERASE <(file)> => FERASE(<(file)>)
DELETE FILE <(file)> => FERASE(<(file)>)
RENAME <(file)> TO <(name)> => FRENAME(<(file)>, <(name)>)
BREAK [<value>] => __BREAK(<value>)
CANCEL => QUIT
ANNOUNCE <*name*> =>
REQUEST <*names*> =>
EXTERNAL <*names*> =>
`
  .trim()
  .split('\n');
