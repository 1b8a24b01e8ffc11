// Each account in a list has a list of payments, which name the account and stay within its limit.
// Bug: a payment is checked against the limit of the first account.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct payment {
  int account;
  int amount;
  struct payment *next;
};

struct account {
  int id;
  int limit;
  struct payment *payments;
  struct account *next;
};

int main(void) {
  struct account *accounts = NULL;
  while (__VERIFIER_nondet_int()) {
    struct account *account = malloc(sizeof *account);
    account->id = __VERIFIER_nondet_int();
    account->limit = __VERIFIER_nondet_int();
    account->payments = NULL;
    account->next = accounts;
    accounts = account;
  }
  for (struct account *account = accounts; account; account = account->next) {
    while (__VERIFIER_nondet_int()) {
      int amount = __VERIFIER_nondet_int();
      if (amount > accounts->limit)
        continue;
      struct payment *payment = malloc(sizeof *payment);
      payment->account = account->id;
      payment->amount = amount;
      payment->next = account->payments;
      account->payments = payment;
    }
  }
  while (accounts) {
    struct account *account = accounts;
    accounts = account->next;
    while (account->payments) {
      struct payment *payment = account->payments;
      account->payments = payment->next;
      assert(payment->account == account->id && payment->amount <= account->limit);
      free(payment);
    }
    free(account);
  }
  return 0;
}
