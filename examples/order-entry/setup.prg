// Makes every class of the application known.
set procedure to main.mnu additive
set procedure to shop.cc additive
set procedure to shop.dmd additive
set procedure to orders.wfm additive
set procedure to statement.wfm additive
