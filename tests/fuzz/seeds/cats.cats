% auction
goods 3
bids 3
dummy 1

0	10.5	0	1	3	#
1	7	1	2	#
2	4.25	2	3	#
