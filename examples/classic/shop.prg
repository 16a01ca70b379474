* A small menu-driven application in the classic style, for the tables of "dbfdesk demo".
* Copy it to their folder, and start it with: dbfdesk do shop
SET TALK OFF
SET SAFETY OFF
SET CONFIRM ON
SET MESSAGE TO 22
PUBLIC qqname, qqdesc, qquery
STORE "" TO qqname, qqdesc, qquery

SELECT 2
USE customer
INDEX ON custno TO custno
SELECT 1
USE orders
SET RELATION TO custno INTO customer

choice = 1
DO WHILE .T.
   DO heading WITH "Dive shop"
   @ 4, 22 SAY "Orders: " + IIF(EMPTY(qqname), "all", qqdesc)
   @ 6, 22 TO 12, 56 DOUBLE
   @ 7, 24 PROMPT "Query the orders " MESSAGE "Pick a saved query, or build one"
   @ 8, 24 PROMPT "Browse them      " MESSAGE "Look at the orders; Esc comes back"
   @ 9, 24 PROMPT "Total them       " MESSAGE "Count and add up the orders"
   @ 10, 24 PROMPT "Credit limit     " MESSAGE "Change a customer's credit limit"
   @ 11, 24 PROMPT "Exit             " MESSAGE "Leave the program"
   MENU TO choice
   DO CASE
      CASE choice = 1
         SET FILTER TO
         DO QQUERY
      CASE choice = 2
         GO TOP
         BROWSE FIELDS orderno, customer->name, item, amount NOEDIT NOAPPEND NODELETE
      CASE choice = 3
         DO totals
      CASE choice = 4
         DO credit
      OTHERWISE
         EXIT
   ENDCASE
ENDDO
CLOSE DATABASES
CLEAR
RETURN

PROCEDURE heading
PARAMETERS title
CLEAR
@ 1, 0 SAY PADC(title, 80)
@ 2, 0 SAY REPLICATE(CHR(196), 80)
RETURN

PROCEDURE totals
PRIVATE howmany, worth
DO heading WITH "Totals"
CALCULATE CNT(), SUM(amount) TO howmany, worth
@ 4, 22 SAY "Orders " + TRANSFORM(howmany, "999,999,999")
@ 5, 22 SAY "Worth  " + TRANSFORM(worth, "999,999,999.99")
@ 7, 22 SAY "Where  " + IIF(EMPTY(qquery), "anything", qquery)
@ 9, 0
WAIT
RETURN

PROCEDURE credit
PRIVATE wanted
DO heading WITH "Credit limit"
SELECT customer
wanted = SPACE(7)
@ 4, 22 SAY "Customer" GET wanted PICTURE "!999999" VALID SEEK(wanted) ;
   ERROR "There is no such customer." MESSAGE "Such as C000142"
READ
IF LASTKEY() # 27
   @ 5, 22 SAY name
   @ 7, 22 SAY "Credit  " GET credit RANGE 0, 50000
   READ
ENDIF
SELECT orders
RETURN
