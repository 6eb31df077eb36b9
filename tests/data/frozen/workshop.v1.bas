NAME          exactlp
 XU chairs    labour
 XU tables    steel
 XL debt      link
 UL stools
ENDATA
